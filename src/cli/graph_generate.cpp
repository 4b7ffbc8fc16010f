#include <algorithm>
#include <cmath>
#include <iostream>
#include <nlohmann/json.hpp>

#include "base/csv.hpp"
#include "base/error.hpp"
#include "base/text.hpp"
#include "cli/command.hpp"
#include "cli/network_tools.hpp"
#include "cli/text_output.hpp"
#include "graph/attributes.hpp"
#include "graph/generators.hpp"
#include "graph/paths.hpp"
#include "graph/rewiring.hpp"
#include "graph/statistics.hpp"
#include "homophily/false_contagion.hpp"

namespace epiweave {
namespace {

/// The table of distances grows with the square of the nodes.
constexpr int kDistancesUnasked = 1000;
constexpr int kDistancesAtMost = 10'000;
/// In a small network, each swap moves the assortativity by about this much.
constexpr double kAssortativityMiss = 0.02;

using NodeColumns = std::vector<std::pair<std::string, std::vector<double>>>;

std::vector<std::string> shape_names() {
  return {
      "erdos-renyi", "barabasi-albert", "homophily", "nearest-neighbour", "starred-alley", "ring",
      "grid",        "bowtie",          "scale-free"};
}

/// An option that the shape would ignore is a mistake that the user should hear of.
void reject_foreign_options(const std::string& shape, const Options& options) {
  const std::map<std::string, std::vector<std::string>> shapes_of{
      {"mean-degree", {"erdos-renyi"}},
      {"edge-probability", {"erdos-renyi"}},
      {"attachments", {"barabasi-albert"}},
      {"friends", {"homophily"}},
      {"neighbours", {"nearest-neighbour", "bowtie"}}};
  for (const auto& [name, shapes] : shapes_of) {
    if (options.given(name) && std::ranges::count(shapes, shape) == 0) {
      options.reject(name, fmt::format("is for {}, not {}", join(shapes, " and "), shape));
    }
  }
  if (options.given("mean-degree") && options.has("edge-probability")) {
    options.reject("mean-degree", "cannot be combined with --edge-probability");
  }
}

void require_few_enough_edges(double edges) {
  if (edges > 1e8) fail_input("the graph would have {:.3g} edges, and the limit is 1e8", edges);
}

int links_per_node(const Options& options, const std::string& name, int nodes) {
  const auto links = options.integer(name, 1, options.given(name) ? nodes - 1 : nodes + 1);
  require_few_enough_edges(static_cast<double>(links) * nodes);
  return static_cast<int>(links);
}

NodeColumns homophily_columns(int nodes, Random& random) {
  const LatentTraits people = draw_latent_traits(nodes, random);
  NodeColumns columns{{"trait", people.traits}};
  for (int time = 0; time < 3; ++time) {
    columns.emplace_back(fmt::format("outcome_{}", time), people.outcomes[time]);
  }
  return columns;
}

void reach_assortativity(Graph& graph, const Options& options, Random& random) {
  const double target = options.real("assortativity", -1, 1);
  const double reached = rewire_to_assortativity(graph, target, 0.001, random);
  if (std::isnan(reached)) {
    options.reject("assortativity", "is undefined where all linked nodes have the same degree");
  }
  if (std::abs(reached - target) > kAssortativityMiss) {
    options.reject(
        "assortativity",
        fmt::format("with this network's degrees, rewiring gets no nearer to {} than {:.3f}",
                    target, reached));
  }
}

/// Without points, if the shape has none of its own.
PlacedGraph generate_shape(const std::string& shape, int nodes, const Options& options,
                           Random& random, NodeColumns& columns) {
  if (shape == "starred-alley") return starred_alley_graph(nodes);
  if (shape == "ring") return ring_graph(nodes);
  if (shape == "grid") return grid_graph(nodes);
  if (shape == "bowtie" || shape == "nearest-neighbour") {
    const auto generate = shape == "bowtie" ? bowtie_graph : nearest_neighbour_graph;
    return generate(nodes, links_per_node(options, "neighbours", nodes), random);
  }
  Graph graph;
  if (shape == "erdos-renyi") {
    const double others = nodes - 1;
    const double probability =
        options.has("edge-probability")
            ? options.real("edge-probability", 0, 1)
            : (options.given("mean-degree") ? options.real("mean-degree", 0, others)
                                            : std::min(options.real("mean-degree"), others)) /
                  others;
    require_few_enough_edges(probability * pair_count(nodes));
    graph = erdos_renyi_graph(nodes, probability, random);
  } else if (shape == "homophily") {
    columns = homophily_columns(nodes, random);
    graph = homophily_graph(columns[0].second, links_per_node(options, "friends", nodes), random);
  } else {
    const int attachments =
        shape == "scale-free" ? 1 : links_per_node(options, "attachments", nodes);
    graph = barabasi_albert_graph(nodes, attachments, random);
  }
  return {std::move(graph), {}};
}

void write_generated_units(std::ostream& out, const std::vector<PlanePoint>& points,
                           const NodeColumns& columns) {
  std::vector<std::string> cells{"id", "x", "y"};
  for (const auto& column : columns) cells.push_back(column.first);
  write_csv_row(out, cells);
  for (int node = 0; node < std::ssize(points); ++node) {
    cells = {generated_id(node), csv_number(points[node].x), csv_number(points[node].y)};
    for (const auto& column : columns) cells.push_back(csv_number(column.second[node]));
    write_csv_row(out, cells);
  }
}

/// Pairs that no path joins count as one hop more than the longest path could be.
void write_generated_distances(std::ostream& out, const Graph& graph, double power) {
  out << "from,to,distance\n";
  for (int from = 0; from < graph.nodes(); ++from) {
    const std::vector<int> hops = hop_distances(graph, from);
    for (int to = from + 1; to < graph.nodes(); ++to) {
      out << generated_id(from) << ',' << generated_id(to) << ','
          << csv_number(std::pow(hops[to] < 0 ? graph.nodes() : hops[to], power)) << '\n';
    }
  }
}

ExitStatus run_graph_generate(const Invocation& call) {
  const Options& options = call.options;
  for (const char* name : {"shape", "out"}) {
    if (!options.has(name)) {
      fail_input("graph generate needs --{}. See `epiweave graph generate --help`.", name);
    }
  }
  const std::string shape = options.choice("shape", shape_names());
  reject_foreign_options(shape, options);
  const auto nodes = static_cast<int>(options.integer("nodes", 3, 10'000'000));
  const CovariateDesign design{static_cast<int>(options.integer("covariates", 1, 100)),
                               options.real("spatial-decay", 0, 1e6),
                               options.real("covariate-decay", 0, 1e6)};
  const bool distances =
      options.given("distances") ? options.flag("distances") : nodes <= kDistancesUnasked;
  if (distances && nodes > kDistancesAtMost) {
    options.reject("distances", fmt::format("takes at most {} nodes", kDistancesAtMost));
  }
  const std::string& out = options.text("out");
  const TextOutput edges_file(out, options), units_file(with_suffix(out, "-units"), options);
  std::optional<TextOutput> distances_file;
  if (distances) distances_file.emplace(with_suffix(out, "-distances"), options);

  Random random = seeded_stream(options);
  NodeColumns own;
  PlacedGraph network = generate_shape(shape, nodes, options, random, own);
  if (options.has("assortativity")) reach_assortativity(network.graph, options, random);
  if (network.points.empty()) network.points = force_layout(network.graph, Random(random()));
  const auto covariates = node_covariates(network.points, design, random);
  const std::vector<double> masses = node_masses(covariates[0]);
  const double power = options.has("distance-power")
                           ? options.real("distance-power", 0, 50)
                           : halving_power(masses, options.real("gravity-alpha", 1e-3, 1e6),
                                           options.real("gravity-nu", 0, 5));
  NodeColumns columns{{"population", masses}, {"mass", masses}};
  for (std::size_t k = 0; k < covariates.size(); ++k) {
    columns.emplace_back(fmt::format("covariate_{}", k + 1), covariates[k]);
  }
  columns.insert(columns.end(), own.begin(), own.end());

  edges_file.write([&](std::ostream& to) { write_generated_edges(to, network.graph); });
  units_file.write([&](std::ostream& to) { write_generated_units(to, network.points, columns); });
  Findings files{{"edges", edges_file.path()}, {"units", units_file.path()}};
  if (distances_file) {
    distances_file->write(
        [&](std::ostream& to) { write_generated_distances(to, network.graph, power); });
    files["distances"] = distances_file->path();
  }

  const std::size_t edges = network.graph.edge_count();
  const std::size_t components = component_sizes(network.graph).size();
  if (options.flag("json")) {
    print_findings({{"shape", shape},
                    {"nodes", nodes},
                    {"edges", edges},
                    {"components", components},
                    {"assortativity", degree_assortativity(network.graph)},
                    {"distance_power", power},
                    {"files", files}});
    return kDone;
  }
  std::cout << fmt::format(
      "{}: {} nodes, {} edges, {} component(s); distance is hops to the power {:.4g}\n", shape,
      nodes, edges, components, power);
  if (options.has("assortativity")) {
    std::cout << fmt::format("Rewired to an assortativity of {:.3f}\n",
                             degree_assortativity(network.graph));
  }
  for (const Findings& path : files) std::cout << "Wrote " << path.get<std::string>() << '\n';
  if (const int isolated = count_degrees(network.graph)[0]; isolated > 0) {
    print_remarks(
        {fmt::format("The edge list leaves out {} isolated node(s): read it with --units {}",
                     isolated, units_file.path())});
  }
  if (shape == "grid" && edges + 1 == static_cast<std::size_t>(nodes)) {
    print_remarks({fmt::format("{} is prime, so the grid has one row", nodes)});
  }
  return kDone;
}

}  // namespace

Command graph_generate_command() {
  using Kind = OptionSpec::Kind;
  return {
      .name = "graph generate",
      .summary = "Write a network of known shape, with coordinates, covariates and distances",
      .description =
          "With --out net.csv it writes the edge list there, the table of units to net-units.csv, "
          "and the powered geodesic distances to net-distances.csv.",
      .examples = {"epiweave graph generate --shape bowtie --nodes 50 --out net.csv",
                   "epiweave simulate --true-graph net.csv --units net-units.csv --out sim.csv"},
      .options = {{"shape", Kind::kValue, "NAME", "One of " + join(shape_names(), ", ") + "."},
                  {"nodes", Kind::kValue, "N", "The number of nodes.", "50"},
                  {"out", Kind::kPath, "FILE.csv", "The edge list."},
                  {"seed", Kind::kValue, "N", "Seed of the random numbers.", "1"},
                  {"mean-degree", Kind::kValue, "X", "Of erdos-renyi.", "4"},
                  {"edge-probability", Kind::kValue, "P", "In place of --mean-degree."},
                  {"attachments", Kind::kValue, "N", "Edges per new node of barabasi-albert.", "2"},
                  {"friends", Kind::kValue, "N", "Friends that each names, in homophily.", "1"},
                  {"neighbours", Kind::kValue, "N", "Of nearest-neighbour, and bowtie's knot.",
                   "3"},
                  {"assortativity", Kind::kValue, "R",
                   "Rewire, keeping all degrees, until this is their correlation along edges."},
                  {"covariates", Kind::kValue, "N", "How many. The first sets the mass.", "3"},
                  {"spatial-decay", Kind::kValue, "X", "Of their correlation with distance.", "1"},
                  {"covariate-decay", Kind::kValue, "X", "Of it from one to the next.", "1"},
                  {"distances", Kind::kFlag, "", "Write the distances even past 1000 nodes."},
                  {"distance-power", Kind::kValue, "Z",
                   "Default: the power at which the gravity model's odds of infection halve from "
                   "one hop to two."},
                  {"gravity-alpha", Kind::kValue, "X",
                   "The gravity model's distance_decay, for that.", "1"},
                  {"gravity-nu", Kind::kValue, "X", "Its mass_power.", "1"},
                  {"force", Kind::kFlag, "", "Overwrite existing files."},
                  {"json", Kind::kFlag, "", "Print JSON."}},
      .run = run_graph_generate};
}

}  // namespace epiweave
