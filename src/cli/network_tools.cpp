#include "cli/network_tools.hpp"

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <fstream>
#include <iostream>
#include <nlohmann/json.hpp>

#include "base/error.hpp"
#include "cli/result_output.hpp"
#include "input/edges.hpp"
#include "input/table.hpp"
#include "input/units.hpp"
#include "summary/summary.hpp"

namespace epiweave {

void print_findings(const Findings& findings) {
  std::cout << findings.dump(2, ' ', false, Findings::error_handler_t::replace) << '\n';
}

std::string readable_number(double value) {
  if (std::isnan(value)) return "undefined";
  const bool whole =
      std::abs(value) < 1e12 && (value == std::round(value) || std::abs(value) > 1e4);
  return whole ? fmt::format("{:.0f}", value) : fmt::format("{:.5g}", value);
}

void print_columns(const std::vector<std::vector<std::string>>& rows) {
  const auto letters = [](const std::string& text) {
    return std::ranges::count_if(text, [](char byte) { return (byte & 0xC0) != 0x80; });
  };
  std::vector<std::ptrdiff_t> widths;
  for (const auto& row : rows) {
    widths.resize(std::max(widths.size(), row.size()));
    for (std::size_t k = 0; k < row.size(); ++k) widths[k] = std::max(widths[k], letters(row[k]));
  }
  for (const auto& row : rows) {
    for (std::size_t k = 0; k < row.size(); ++k) {
      const std::string padding(widths[k] - letters(row[k]), ' ');
      std::cout << "  " << (k == 0 ? row[k] + padding : padding + row[k]);
    }
    std::cout << '\n';
  }
}

void print_remarks(const std::vector<std::string>& notes) {
  for (const std::string& note : notes) std::cerr << note << '\n';
}

std::vector<OptionSpec> with_reading_options(std::vector<OptionSpec> own) {
  own.push_back({"json", OptionSpec::Kind::kFlag, "", "Print JSON."});
  for (const OptionSpec& spec : table_options()) own.push_back(spec);
  return own;
}

Random seeded_stream(const Options& options) {
  return Random(options.integer("seed", 0, INT64_MAX), std::uint64_t{8} << 60);
}

std::string generated_id(int node) {
  return "u" + std::to_string(node + 1);
}

void write_generated_edges(std::ostream& out, const Graph& graph) {
  out << "from,to\n";
  for (const Edge& edge : graph.edges()) {
    out << generated_id(edge.from) << ',' << generated_id(edge.to) << '\n';
  }
}

bool looks_like_result(const std::string& path) {
  // Looking into a pipe would use up its first bytes.
  std::error_code error;
  if (!std::filesystem::is_regular_file(path, error)) return false;
  std::string signature(4, ' ');
  std::ifstream(path, std::ios::binary).read(signature.data(), 4);
  return signature == "\x89HDF";
}

Result open_checked_fit(const std::string& path) {
  Result result = open_draws(path);
  const FitSummary summary = summarise(result);
  warn_if_unconverged(std::cerr, summary);
  warn_about_edges(std::cerr, summary);
  return result;
}

std::vector<std::string> sampled_graph_units(const Result& result) {
  if (result.layout().set_group != "graph") {
    fail_input("{} holds no sampled graphs: it takes a fit of several units with --graph infer",
               result.path());
  }
  const std::vector<std::string>& ids = result.data().at("observed_data", "unit").texts;
  if (pair_count(ids.size()) != result.layout().set_universe) {
    fail_input("{} is damaged: its graphs are not over its {} units", result.path(), ids.size());
  }
  return ids;
}

ListedNetwork read_network(const std::string& path, const Options& options) {
  std::vector<std::string> notes;
  ListedNetwork network;
  if (options.has("units")) {
    UnitTable units = read_units(options.text("units"), options, notes);
    network = {units.ids, read_graph(path, units.ids, options, notes), std::move(units.population)};
  } else {
    NamedGraph named = read_named_graph(path, options, notes);
    network = {std::move(named.ids), std::move(named.graph)};
  }
  if (network.ids.empty()) fail_input("{} has no edges, so list its nodes with --units", path);
  print_remarks(notes);
  return network;
}

}  // namespace epiweave
