#include <fmt/format.h>

#include <cmath>
#include <ostream>
#include <set>

#include "summary/export.hpp"
#include "summary/markup.hpp"

namespace epiweave {
namespace {

/// Text for XML 1.0. Tabs and line ends survive only as references. Other control characters,
/// U+FFFE and U+FFFF cannot be written at all, and are spelt out, as in \u0001.
std::string xml_text(std::string_view text) {
  std::string xml;
  for (std::size_t k = 0; k < text.size(); ++k) {
    const auto byte = static_cast<unsigned char>(text[k]);
    const std::string_view three = text.substr(k, 3);
    if (byte == '\t' || byte == '\n' || byte == '\r') {
      xml += fmt::format("&#{};", byte);
    } else if (byte < ' ') {
      xml += fmt::format("\\u{:04X}", byte);
    } else if (three == "\xEF\xBF\xBE" || three == "\xEF\xBF\xBF") {
      xml += three.back() == '\xBE' ? "\\uFFFE" : "\\uFFFF";
      k += 2;
    } else {
      xml += escape_markup(text.substr(k, 1));
    }
  }
  return xml;
}

/// An id that is spelt out gets underscores until it differs from every other.
std::vector<std::string> node_ids(const std::vector<std::string>& ids) {
  std::vector<std::string> written;
  std::set<std::string> taken;
  for (const std::string& id : ids) taken.insert(escape_markup(id));
  for (const std::string& id : ids) {
    std::string xml = xml_text(id);
    while (xml != escape_markup(id) && !taken.insert(xml).second) xml += '_';
    written.push_back(std::move(xml));
  }
  return written;
}

}  // namespace

void export_graphml(std::ostream& out, const Tree& tree, const EdgeList& graph) {
  const auto declare = [&](const char* name, const char* owner, const char* type) {
    out << fmt::format(R"(  <key id="{0}" for="{1}" attr.name="{0}" attr.type="{2}"/>)", name,
                       owner, type)
        << '\n';
  };
  const auto datum = [&](const char* key, const std::string& value) {
    out << fmt::format(R"(<data key="{}">{}</data>)", key, xml_text(value));
  };

  out << "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
         "<graphml xmlns=\"http://graphml.graphdrawing.org/xmlns\">\n";
  declare("name", "node", "string");
  std::vector<std::pair<const char*, std::vector<double>>> columns;
  for (const char* column : {"population", "lon", "lat", "x", "y"}) {
    std::vector<double> values = unit_numbers(tree, graph.ids, column);
    if (values.empty()) continue;
    declare(column, "node", "double");
    columns.emplace_back(column, std::move(values));
  }
  declare("probability", "edge", "double");
  if (graph.has_priors()) declare("prior_probability", "edge", "double");

  const std::vector<std::string> ids = node_ids(graph.ids);
  out << "  <graph id=\"posterior\" edgedefault=\"undirected\">\n";
  for (std::size_t unit = 0; unit < graph.ids.size(); ++unit) {
    out << "    <node id=\"" << ids[unit] << "\">";
    datum("name", graph.names[unit]);
    for (const auto& [column, values] : columns) {
      if (std::isfinite(values[unit])) datum(column, csv_number(values[unit]));
    }
    out << "</node>\n";
  }
  for (const LikelyEdge& edge : graph.edges) {
    out << fmt::format(R"(    <edge source="{}" target="{}">)", ids[edge.from], ids[edge.to]);
    datum("probability", csv_number(edge.probability));
    if (graph.has_priors()) datum("prior_probability", csv_number(edge.prior));
    out << "</edge>\n";
  }
  out << "  </graph>\n</graphml>\n";
}

}  // namespace epiweave
