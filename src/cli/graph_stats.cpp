#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <iostream>
#include <nlohmann/json.hpp>

#include "cli/command.hpp"
#include "cli/network_source.hpp"
#include "cli/network_tools.hpp"
#include "diagnostics/intervals.hpp"
#include "graph/power_law.hpp"
#include "graph/small_world.hpp"
#include "summary/words.hpp"

namespace epiweave {
namespace {

constexpr std::size_t kRowsShown = 20;
/// The edges of all the random graphs that a network is compared with unasked.
constexpr std::size_t kRandomEdges = 200'000;

/// The value of a single graph. Of a fit, the mean and central 95% interval over the draws in
/// which it is defined.
Findings over_graphs(std::vector<double> values, bool fit) {
  if (!fit) {
    const bool whole = values[0] == std::round(values[0]);
    return whole ? Findings(static_cast<std::int64_t>(values[0])) : Findings(values[0]);
  }
  std::erase_if(values, [](double value) { return std::isnan(value); });
  std::ranges::sort(values);
  return {{"mean", sample_mean(values)},
          {"low", sorted_quantile(values, 0.025)},
          {"high", sorted_quantile(values, 0.975)}};
}

/// In the order in which they are printed.
std::vector<std::pair<const char*, double>> scalar_statistics(const GraphStatistics& statistics) {
  return {{"edges", statistics.edges},
          {"density", statistics.density},
          {"mean_degree", statistics.mean_degree},
          {"max_degree", statistics.degree_counts.size() - 1},
          {"clustering", statistics.clustering},
          {"transitivity", statistics.transitivity},
          {"assortativity", statistics.assortativity},
          {"mean_path_length", statistics.mean_path_length},
          {"diameter", statistics.diameter},
          {"components", statistics.components.size()},
          {"largest_component", statistics.components[0]}};
}

Findings degree_findings(const std::vector<GraphStatistics>& all, bool fit) {
  std::map<std::size_t, std::vector<double>> shares;
  for (std::size_t k = 0; k < all.size(); ++k) {
    for (std::size_t degree = 0; degree < all[k].degree_counts.size(); ++degree) {
      shares[degree].resize(all.size());
      shares[degree][k] = static_cast<double>(all[k].degree_counts[degree]) / all[k].nodes;
    }
  }
  Findings degrees;
  for (const auto& [degree, values] : shares) {
    degrees.push_back({{"degree", degree}, {"share", over_graphs(values, fit)}});
  }
  return degrees;
}

Findings sentinel_findings(const NetworkSource& source, const Options& options) {
  const double cover = options.real("cover", 0, 1);
  std::vector<double> weights(source.graphs[0].nodes(), 1);
  if (options.flag("by-population")) {
    if (source.population.empty()) {
      options.reject("by-population", "needs a table of units with a column `population`");
    }
    weights = source.population;
  }
  const std::vector<Sentinel> chosen = source.visitors.empty()
                                           ? dominating_nodes(source.graphs, weights, cover)
                                           : greedy_cover(source.visitors, weights, cover);
  Findings sites = Findings::array();
  for (const Sentinel& sentinel : chosen) {
    sites.push_back({{"id", source.sites[sentinel.site]}, {"covered", sentinel.covered}});
  }
  Findings found{{"cover", cover}, {"size", chosen.size()}, {"sites", std::move(sites)}};
  if (source.kind != "fit") return found;

  std::vector<double> sizes;
  sizes.reserve(source.graphs.size());
  for (const Graph& graph : source.graphs) {
    sizes.push_back(static_cast<double>(dominating_nodes({&graph, 1}, weights, cover).size()));
  }
  found["size_by_draw"] = over_graphs(sizes, true);
  return found;
}

/// An object with a statistic for each of `fields`, from one record for each graph.
template <class Record>
Findings record_findings(const std::vector<Record>& records, bool fit,
                         const std::vector<std::pair<const char*, double Record::*>>& fields) {
  Findings found;
  for (const auto& [name, field] : fields) {
    std::vector<double> values(records.size());
    std::ranges::transform(records, values.begin(), field);
    found[name] = over_graphs(values, fit);
  }
  return found;
}

Findings power_law_findings(const std::vector<GraphStatistics>& all, bool fit) {
  std::vector<PowerLawFit> laws;
  for (const GraphStatistics& statistics : all) {
    const PowerLawFit law = fit_power_law(statistics.degree_counts);
    if (!std::isnan(law.exponent)) laws.push_back(law);
  }
  if (2 * laws.size() <= all.size()) return nullptr;
  return record_findings(laws, fit,
                         {{"exponent", &PowerLawFit::exponent},
                          {"exponent_se", &PowerLawFit::exponent_se},
                          {"least_degree", &PowerLawFit::least_degree},
                          {"tail_nodes", &PowerLawFit::tail_nodes},
                          {"ks_distance", &PowerLawFit::distance},
                          {"vuong_z", &PowerLawFit::vuong_z}});
}

Findings small_world_findings(const std::vector<GraphStatistics>& all, bool fit,
                              const Options& options, Random& random) {
  const std::size_t affordable = kRandomEdges / std::max<std::size_t>(all[0].edges, all[0].nodes);
  const auto graphs = static_cast<int>(options.has("random-graphs")
                                           ? options.integer("random-graphs", 0, 10'000)
                                           : std::min<std::size_t>(affordable, fit ? 1 : 20));
  if (graphs == 0) return nullptr;
  std::vector<SmallWorld> worlds;
  worlds.reserve(all.size());
  for (const GraphStatistics& statistics : all) {
    worlds.push_back(compare_with_random(statistics, graphs, random));
  }
  return record_findings(worlds, fit,
                         {{"random_transitivity", &SmallWorld::random_transitivity},
                          {"random_path_length", &SmallWorld::random_path_length},
                          {"transitivity_ratio", &SmallWorld::transitivity_ratio},
                          {"path_length_ratio", &SmallWorld::path_length_ratio},
                          {"sigma", &SmallWorld::sigma}});
}

Findings network_findings(const NetworkSource& source, const Options& options) {
  const bool fit = source.kind == "fit";
  const auto samples = options.has("path-samples") ? options.integer("path-samples", 2, 1e9) : 0;
  Findings sentinels = sentinel_findings(source, options);
  std::vector<GraphStatistics> all;
  std::map<std::string, std::vector<double>> values;
  Random random = seeded_stream(options);
  for (const Graph& graph : source.graphs) {
    all.push_back(graph_statistics(graph, samples, Random(random())));
    for (const auto& [name, value] : scalar_statistics(all.back())) values[name].push_back(value);
  }

  Findings found{{"input", source.kind}, {"nodes", all[0].nodes}};
  if (fit) found["draws"] = all.size();
  if (!source.visitors.empty()) found["locations"] = source.visitors.size();
  for (const auto& [name, value] : scalar_statistics(all[0])) {
    found[name] = over_graphs(values[name], fit);
  }
  if (!fit) {
    found["path_samples"] = all[0].path_samples;
    found["mean_path_length_se"] = all[0].mean_path_length_se;
    found["component_sizes"] = all[0].components;
  }
  found["degree_distribution"] = degree_findings(all, fit);
  found["power_law"] = power_law_findings(all, fit);
  found["small_world"] = small_world_findings(all, fit, options, random);
  found["dominating_set"] = std::move(sentinels);
  return found;
}

std::vector<std::string> statistic_row(std::string label, const Findings& value) {
  if (!value.is_object()) return {std::move(label), readable_number(value)};
  return {std::move(label), readable_number(value["mean"]),
          fmt::format("({} to {})", readable_number(value["low"]), readable_number(value["high"]))};
}

void print_first_rows(std::vector<std::vector<std::string>> rows) {
  const std::size_t hidden = rows.size() - std::min(rows.size(), kRowsShown + 1);
  rows.resize(rows.size() - hidden);
  print_columns(rows);
  if (hidden > 0) std::cout << fmt::format("  and {} more, which --json gives\n", hidden);
}

void print_record(const Findings& record, const char* heading, const char* if_absent) {
  std::cout << '\n' << (record.is_null() ? if_absent : heading) << '\n';
  std::vector<std::vector<std::string>> rows;
  for (const auto& entry : record.items()) {
    std::string label = entry.key();
    std::ranges::replace(label, '_', ' ');
    rows.push_back(statistic_row(label, entry.value()));
  }
  print_columns(rows);
}

void print_network(const Findings& found) {
  const int nodes = found["nodes"];
  if (found.contains("draws")) {
    std::cout << fmt::format("{} units: means and 95% intervals over {} sampled graphs\n\n", nodes,
                             found["draws"].dump());
  } else if (found.contains("locations")) {
    std::cout << fmt::format("{} people, linked where they share one of {} locations\n\n", nodes,
                             found["locations"].dump());
  } else {
    std::cout << fmt::format("{} nodes\n\n", nodes);
  }
  std::vector<std::vector<std::string>> rows;
  for (const auto& [name, unused] : scalar_statistics({.degree_counts = {0}, .components = {0}})) {
    std::string label = name;
    std::ranges::replace(label, '_', ' ');
    rows.push_back(statistic_row(label, found[name]));
  }
  print_columns(rows);
  if (const int samples = found.value("path_samples", 0); samples > 0) {
    std::cout << fmt::format(
        "\nPaths were followed from {} random nodes: their mean length has the standard error {}, "
        "and the diameter is a lower bound.\n",
        samples, rounded(found["mean_path_length_se"], 2));
  }

  std::cout << "\nDegree distribution\n";
  rows = {{"degree", "share"}};
  for (const Findings& entry : found["degree_distribution"]) {
    rows.push_back(statistic_row(entry["degree"].dump(), entry["share"]));
    if (rows.back()[1] == "0") rows.pop_back();
  }
  print_first_rows(rows);
  print_record(found["power_law"],
               "Power law of the degrees (a Vuong z above 2 favours it over a geometric tail)",
               "There are too few nodes or distinct degrees to fit a power law.");
  print_record(found["small_world"],
               "Against random graphs (a small world has a sigma well above 1)",
               "--random-graphs N compares it with random graphs.");

  const Findings& sentinels = found["dominating_set"];
  std::cout << fmt::format("\nGreedy dominating set: {} sentinel site(s) to cover {:g}%{}\n",
                           sentinels["size"].dump(), 100 * sentinels["cover"].get<double>(),
                           found.contains("draws") ? " on average over the graphs" : "");
  rows = {{"site", "covered so far"}};
  for (const Findings& site : sentinels["sites"]) {
    rows.push_back({site["id"].get<std::string>(), decimals(site["covered"], 3)});
  }
  print_first_rows(rows);
  if (sentinels.contains("size_by_draw")) {
    print_columns(
        {statistic_row("sites needed if the graph were known", sentinels["size_by_draw"])});
  }
}

ExitStatus run_graph_stats(const Invocation& call) {
  const Findings found =
      network_findings(read_network_source(call.arguments[0], call.options), call.options);
  (call.options.flag("json") ? print_findings : print_network)(found);
  return kDone;
}

}  // namespace

Command graph_stats_command() {
  using Kind = OptionSpec::Kind;
  return {
      .name = "graph stats",
      .summary = "Degrees, clustering, paths, components and sentinel sites of a network",
      .arguments = {"FILE"},
      .description =
          "FILE is an edge list or adjacency matrix, a table with the columns person and location, "
          "or a fit, whose sampled graphs give each statistic an interval.",
      .examples = {"epiweave graph stats borders.csv --units districts.csv --cover 0.8",
                   "epiweave graph stats run.h5 --json"},
      .options = with_reading_options(
          {{"units", Kind::kPath, "FILE",
            "The nodes of an edge list, so that isolated ones count."},
           {"people-location", Kind::kFlag, "",
            "The first two columns are a person and a location, whatever their names."},
           {"cover", Kind::kValue, "SHARE", "What the sentinel sites must cover.", "0.9"},
           {"by-population", Kind::kFlag, "",
            "Cover that share of the population, not of the units."},
           {"path-samples", Kind::kValue, "N",
            "Follow paths from N random nodes. Default: from all, or 128 in a large graph."},
           {"random-graphs", Kind::kValue, "N",
            "For the small-world comparison. Default: up to 20, and none past 200,000 edges."},
           {"draws", Kind::kValue, "N", "Use at most this many of a fit's graphs.", "400"},
           {"seed", Kind::kValue, "N", "Seed of the random numbers.", "1"}}),
      .run = run_graph_stats};
}

}  // namespace epiweave
