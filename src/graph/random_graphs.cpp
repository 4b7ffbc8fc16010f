#include <algorithm>
#include <cmath>

#include "graph/generators.hpp"

namespace epiweave {
namespace {

/// The logistic function of minus `gap`, which is at most 1/2.
double affinity(double gap) {
  return 1 / (1 + std::exp(std::abs(gap)));
}

}  // namespace

Graph erdos_renyi_graph(int nodes, double probability, Random& random) {
  Graph graph(nodes);
  if (probability <= 0) return graph;
  // The gaps between linked pairs are geometric.
  const double rate = -std::log1p(-probability);
  const auto pairs = static_cast<double>(pair_count(nodes));
  for (double pair = std::floor(random.exponential(rate)); pair < pairs;) {
    const Edge edge = pair_at(static_cast<std::size_t>(pair));
    graph.add_edge(edge.from, edge.to);
    pair += 1 + std::floor(random.exponential(rate));
  }
  return graph;
}

Graph barabasi_albert_graph(int nodes, int attachments, Random& random) {
  Graph graph(nodes);
  // Holds each node once for each of its edges, so a uniform pick is in proportion to degree.
  std::vector<int> ends;
  for (int node = 1; node < nodes; ++node) {
    if (node <= attachments) {
      for (int older = 0; older < node; ++older) graph.add_edge(node, older);
    }
    while (graph.degree(node) < std::min(node, attachments)) {
      graph.add_edge(node, ends[random.below(ends.size())]);
    }
    for (const int older : graph.neighbours(node)) ends.insert(ends.end(), {node, older});
  }
  return graph;
}

std::vector<Edge> named_friends(const std::vector<double>& traits, int friends, Random& random) {
  const int nodes = static_cast<int>(traits.size());
  // A third of all pairs are acquainted. A stream for each pair decides that when asked, the same
  // way from both sides, so the dense graph is never stored.
  const std::uint64_t seed = random();
  const auto acquainted = [&](int a, int b) {
    return Random(seed, pair_index(a, b)).bernoulli(affinity(3 * (traits[a] - traits[b])));
  };
  std::vector<Edge> namings;
  std::vector<int> asked_by(nodes, -1);
  for (int node = 0; node < nodes; ++node) {
    asked_by[node] = node;
    for (int named = 0, unasked = nodes - 1; named < friends && unasked > 0;) {
      const auto other = static_cast<int>(random.below(nodes));
      if (asked_by[other] == node || !random.bernoulli(2 * affinity(traits[other] - 0.5))) continue;
      asked_by[other] = node;
      --unasked;
      if (!acquainted(node, other)) continue;
      namings.push_back({node, other});
      ++named;
    }
  }
  return namings;
}

Graph homophily_graph(const std::vector<double>& traits, int friends, Random& random) {
  Graph graph(static_cast<int>(traits.size()));
  for (const Edge& edge : named_friends(traits, friends, random))
    graph.add_edge(edge.from, edge.to);
  return graph;
}

}  // namespace epiweave
