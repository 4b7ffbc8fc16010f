#include "input/edges.hpp"

#include <algorithm>
#include <cmath>

#include "base/error.hpp"
#include "input/limits.hpp"
#include "input/pairs.hpp"
#include "input/unit_index.hpp"
#include "input/words.hpp"

namespace epiweave {
namespace {

/// The name of the column that says how strongly a pair is linked.
std::optional<std::string> weight_column(const PairList& list, const std::string& file,
                                         const Options& options) {
  std::vector<std::string> names;
  for (const auto& [name, values] : list.values) names.push_back(name);
  if (options.has("weight-column") && !names.empty() && !list.from_matrix) {
    for (const std::string& name : names) {
      if (fold(name) == fold(options.text("weight-column"))) return name;
    }
    options.reject("weight-column",
                   fmt::format("the columns of numbers in {} are {}", file, cite_some(names)));
  }
  for (const std::string& name : names) {
    if (role_of(name) == Role::kWeight || role_of(name) == Role::kValue) return name;
  }
  if (!options.has("min-weight") || names.empty()) return std::nullopt;
  if (names.size() == 1) return names[0];
  options.reject("min-weight",
                 fmt::format("the weights in {} could be {}. Choose with --weight-column", file,
                             cite_some(names)));
}

/// Drops the pairs whose weight says that they are not linked.
void apply_weights(PairList& list, const std::string& file, const Options& options,
                   std::vector<std::string>& notes) {
  const std::optional<std::string> weights = weight_column(list, file, options);
  if (!weights) {
    for (const auto& [name, values] : list.values) {
      notes.push_back(
          fmt::format("{}: every row is an edge, whatever its {}; --min-weight sets the least",
                      file, cite(name)));
    }
    for (const char* option : {"min-weight", "weight-column"}) {
      if (!options.has(option)) continue;
      notes.push_back(
          fmt::format("warning: --{} has no effect on {}, which has no weights", option, file));
    }
    return;
  }
  const auto column = list.values.find(*weights);
  const bool cut = options.has("min-weight");
  const double least = cut ? options.positive("min-weight") : 0;
  bool graded = false;
  std::size_t kept = 0;
  for (std::size_t k = 0; k < list.pairs.size(); ++k) {
    const Edge pair = list.pairs[k];
    const double weight = column->second[k];
    const auto refuse = [&](std::string_view cause) {
      fail_input("{}: the {} from {} to {} is {}", file, column->first, cite(list.nodes[pair.from]),
                 cite(list.nodes[pair.to]), cause);
    };
    if (std::isnan(weight) || weight < 0) refuse("missing or negative");
    graded = graded || (weight != 0 && weight != 1);
    // A matrix of distances or of neighbourhood orders would silently link every pair.
    if (graded && list.from_matrix && !cut) {
      refuse(
          fmt::format("{}, but an adjacency matrix holds 0 and 1. To link the pairs with at "
                      "least some weight, use --min-weight",
                      weight));
    }
    if (weight > 0 && weight >= least) list.pairs[kept++] = pair;
  }
  if (cut) {
    notes.push_back(fmt::format("{}: kept the {} of {} pairs whose {} is at least {}", file, kept,
                                list.pairs.size(), cite(*weights), least));
  }
  list.pairs.resize(kept);
  if (graded && !cut) {
    notes.push_back(
        fmt::format("warning: {}: every pair with a {} above 0 is an edge; "
                    "--min-weight sets the least",
                    file, column->first));
  }
}

NamedGraph build_graph(const std::string& path, const std::vector<std::string>* ids,
                       const Options& options, std::vector<std::string>& notes) {
  PairList list = read_pairs(path, ids, options, notes);
  apply_weights(list, path, options, notes);
  if (const auto loops = std::erase_if(list.pairs, [](Edge e) { return e.from == e.to; })) {
    notes.push_back(
        fmt::format("{}: left out {} from a unit to itself", path, how_many(loops, "edge")));
  }
  for (Edge& edge : list.pairs) {
    if (edge.from > edge.to) std::swap(edge.from, edge.to);
  }
  // In this order each neighbour is appended, which keeps a hub with a million of them cheap.
  std::sort(list.pairs.begin(), list.pairs.end());
  Graph graph(static_cast<int>(list.nodes.size()));
  std::size_t edges = 0;
  for (const Edge& edge : list.pairs) edges += graph.add_edge(edge.from, edge.to) ? 1 : 0;
  const bool both_ways = list.from_matrix || list.both_ways;
  if (both_ways && 2 * edges != list.pairs.size()) {
    notes.push_back(
        fmt::format("warning: {}: the {} is not symmetric. Edges have no direction, "
                    "so a link either way makes one",
                    path, list.from_matrix ? "matrix" : "list of neighbours"));
  } else if (!both_ways && edges != list.pairs.size()) {
    notes.push_back(fmt::format("{}: edges have no direction, and the {} rows make {}", path,
                                list.pairs.size(), how_many(edges, "distinct edge")));
  }
  if (edges == 0) notes.push_back(fmt::format("warning: {}: the graph has no edge", path));
  return {std::move(list.nodes), std::move(graph)};
}

}  // namespace

Graph read_graph(const std::string& path, const std::vector<std::string>& ids,
                 const Options& options, std::vector<std::string>& notes) {
  return build_graph(path, &ids, options, notes).graph;
}

std::vector<double> read_directed_weights(const std::string& path,
                                          const std::vector<std::string>& ids,
                                          const Options& options, std::vector<std::string>& notes) {
  const std::size_t units = ids.size();
  if (units * units > limits::kFileCells)
    fail_input("{}: weights for each pair of {} units are past the limit of {} cells", path, units,
               limits::kFileCells);
  const PairList list = read_pairs(path, &ids, options, notes);
  std::optional<std::string> name = weight_column(list, path, options);
  if (!name && list.values.size() == 1) name = list.values.begin()->first;
  if (!name) {
    fail_input("{}: {}", path,
               list.values.empty()
                   ? "there is no column of weights. For a plain graph, use --weights adjacency"
                   : "several columns could be the weights. Choose with --weight-column");
  }
  const double least = options.has("min-weight") ? options.positive("min-weight") : 0;
  std::vector<double> weights(units * units);
  std::vector<bool> listed(weights.size());
  std::size_t loops = 0, links = 0, returned = 0;
  for (std::size_t k = 0; k < list.pairs.size(); ++k) {
    const auto [from, to] = list.pairs[k];
    const double weight = list.values.at(*name)[k];
    const std::size_t place = from * units + to;
    if (!(weight >= 0) || listed[place]) {
      fail_input("{}: the {} from {} to {} is {}", path, cite(*name), cite(ids[from]),
                 cite(ids[to]), listed[place] ? "given twice" : "missing or negative");
    }
    listed[place] = true;
    loops += from == to ? 1 : 0;
    if (from == to || weight == 0 || weight < least) continue;
    weights[place] = weight;
    ++links;
    returned += weights[to * units + from] > 0 ? 1 : 0;
  }
  if (links == 0) fail_input("{}: no pair of units is left with a {} above 0", path, cite(*name));
  notes.push_back(fmt::format(
      "{}: {} weighted by {}, each from {}", path, how_many(links, "directed link"), cite(*name),
      list.from_matrix ? "its row to its column" : "its first unit to its second"));
  if (loops > 0)
    notes.push_back(
        fmt::format("{}: left out {} from a unit to itself", path, how_many(loops, "weight")));
  if (returned == 0) {
    notes.push_back(
        fmt::format("warning: {}: no pair is listed both ways, so cases spread one way only. "
                    "For links without direction, list each in both",
                    path));
  }
  return weights;
}

NamedGraph read_named_graph(const std::string& path, const Options& options,
                            std::vector<std::string>& notes) {
  NamedGraph named = build_graph(path, nullptr, options, notes);
  warn_of_lookalikes(named.ids, path, notes);
  return named;
}

}  // namespace epiweave
