#include <fmt/core.h>

#include <cmath>
#include <ostream>

#include "summary/export.hpp"
#include "summary/markup.hpp"

namespace epiweave {

void export_graphml(std::ostream& out, const Tree& tree, const EdgeList& graph) {
  const auto declare = [&](const char* name, const char* owner, const char* type) {
    out << fmt::format(R"(  <key id="{0}" for="{1}" attr.name="{0}" attr.type="{2}"/>)", name,
                       owner, type)
        << '\n';
  };
  const auto datum = [&](const char* key, const std::string& value) {
    out << fmt::format(R"(<data key="{}">{}</data>)", key, escape_markup(value));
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

  out << "  <graph id=\"posterior\" edgedefault=\"undirected\">\n";
  for (std::size_t unit = 0; unit < graph.ids.size(); ++unit) {
    out << "    <node id=\"" << escape_markup(graph.ids[unit]) << "\">";
    datum("name", graph.names[unit]);
    for (const auto& [column, values] : columns) {
      if (std::isfinite(values[unit])) datum(column, csv_number(values[unit]));
    }
    out << "</node>\n";
  }
  for (const LikelyEdge& edge : graph.edges) {
    out << fmt::format(R"(    <edge source="{}" target="{}">)", escape_markup(graph.ids[edge.from]),
                       escape_markup(graph.ids[edge.to]));
    datum("probability", csv_number(edge.probability));
    out << "</edge>\n";
  }
  out << "  </graph>\n</graphml>\n";
}

}  // namespace epiweave
