#include "graph/statistics.hpp"

#include <algorithm>
#include <cmath>

#include "graph/paths.hpp"

namespace epiweave {
namespace {

/// The triangles at each node. Edges point towards the higher degree, so each triangle is met once
/// and no hub's neighbours are ever paired with one another.
std::vector<double> count_triangles(const Graph& graph) {
  std::vector<std::vector<int>> higher(graph.nodes());
  for (int node = 0; node < graph.nodes(); ++node) {
    for (const int other : graph.neighbours(node)) {
      if (std::pair(graph.degree(other), other) > std::pair(graph.degree(node), node)) {
        higher[node].push_back(other);
      }
    }
  }
  std::vector<std::int64_t> triangles(graph.nodes());
  std::vector<int> marked_by(graph.nodes(), -1);
  for (int a = 0; a < graph.nodes(); ++a) {
    for (const int b : higher[a]) marked_by[b] = a;
    for (const int b : higher[a]) {
      std::int64_t found = 0;
      for (const int c : higher[b]) {
        const int closes = marked_by[c] == a ? 1 : 0;
        found += closes;
        triangles[c] += closes;
      }
      triangles[a] += found;
      triangles[b] += found;
    }
  }
  return {triangles.begin(), triangles.end()};
}

void measure_clustering(const Graph& graph, GraphStatistics& statistics) {
  const std::vector<double> triangles = count_triangles(graph);
  double closed = 0, possible = 0, local = 0;
  for (int node = 0; node < graph.nodes(); ++node) {
    if (graph.degree(node) < 2) continue;
    const auto pairs = static_cast<double>(pair_count(graph.degree(node)));
    closed += triangles[node];
    possible += pairs;
    local += triangles[node] / pairs;
  }
  statistics.clustering = local / graph.nodes();
  statistics.transitivity = possible > 0 ? closed / possible : NAN;
}

void measure_paths(const Graph& graph, std::size_t samples, Random& random,
                   GraphStatistics& statistics) {
  std::vector<int> starts;
  for (int node = 0; node < graph.nodes(); ++node) {
    if (graph.degree(node) > 0) starts.push_back(node);
  }
  const std::size_t all = starts.size();
  if (samples == 0) samples = all * statistics.edges <= 500'000'000 ? all : 128;
  if (samples < all) {
    random.shuffle(starts);
    starts.resize(samples);
    std::ranges::sort(starts);
  }
  const std::vector<PathTotals> totals = path_totals(graph, starts);
  double reached = 0, hops = 0;
  for (const PathTotals& total : totals) {
    reached += total.reached;
    hops += total.hops;
    statistics.diameter = std::max(statistics.diameter, total.longest);
  }
  statistics.mean_path_length = reached > 0 ? hops / reached : NAN;
  if (samples >= all) return;

  // The standard error of a ratio, from a sample without replacement.
  double squares = 0;
  for (const PathTotals& total : totals) {
    squares += std::pow(total.hops - statistics.mean_path_length * total.reached, 2);
  }
  const auto count = static_cast<double>(samples);
  statistics.path_samples = samples;
  statistics.mean_path_length_se =
      std::sqrt((1 - count / static_cast<double>(all)) * squares * count / (count - 1)) / reached;
}

}  // namespace

double degree_assortativity(const Graph& graph) {
  double ends = 0, total = 0;
  for (int node = 0; node < graph.nodes(); ++node) {
    ends += graph.degree(node);
    total += std::pow(graph.degree(node), 2);
  }
  const double mean = total / ends;
  double variance = 0, covariance = 0;
  for (int node = 0; node < graph.nodes(); ++node) {
    const double here = graph.degree(node) - mean;
    for (const int other : graph.neighbours(node)) {
      variance += here * here;
      covariance += here * (graph.degree(other) - mean);
    }
  }
  return variance > 0 ? covariance / variance : NAN;
}

std::vector<int> count_degrees(const Graph& graph) {
  std::vector<int> counts(1);
  for (int node = 0; node < graph.nodes(); ++node) {
    if (graph.degree(node) >= std::ssize(counts)) counts.resize(graph.degree(node) + 1);
    ++counts[graph.degree(node)];
  }
  return counts;
}

GraphStatistics graph_statistics(const Graph& graph, std::size_t path_samples, Random random) {
  GraphStatistics statistics;
  statistics.nodes = graph.nodes();
  statistics.edges = graph.edge_count();
  statistics.mean_degree = 2 * static_cast<double>(statistics.edges) / graph.nodes();
  statistics.density = statistics.mean_degree / (graph.nodes() - 1);
  statistics.degree_counts = count_degrees(graph);
  statistics.assortativity = degree_assortativity(graph);
  statistics.components = component_sizes(graph);
  measure_clustering(graph, statistics);
  measure_paths(graph, path_samples, random, statistics);
  return statistics;
}

}  // namespace epiweave
