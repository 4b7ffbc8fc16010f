#include "graph/sentinels.hpp"

#include <algorithm>
#include <numeric>
#include <queue>

namespace epiweave {

std::vector<Sentinel> greedy_cover(const SiteMembers& sites, const std::vector<double>& weights,
                                   double share) {
  const double total = std::accumulate(weights.begin(), weights.end(), 0.0);
  std::vector<double> uncovered = weights;
  // The negated site breaks ties in favour of the earliest.
  const auto offer = [&](int site) {
    double gain = 0;
    for (const int member : sites[site]) gain += uncovered[member];
    return std::pair(gain, -site);
  };
  std::priority_queue<std::pair<double, int>> offers;
  for (int site = 0; site < std::ssize(sites); ++site) offers.push(offer(site));

  std::vector<Sentinel> chosen;
  double covered = 0;
  while (!offers.empty() && covered < share * total * (1 - 1e-12)) {
    // Gains only fall, so an old offer is an upper bound, and only the best needs a fresh look.
    const int site = -offers.top().second;
    offers.pop();
    const auto fresh = offer(site);
    if (fresh.first == 0) continue;
    if (!offers.empty() && fresh < offers.top()) {
      offers.push(fresh);
      continue;
    }
    for (const int member : sites[site]) uncovered[member] = 0;
    covered += fresh.first;
    chosen.push_back({site, std::min(covered / total, 1.0)});
  }
  return chosen;
}

std::vector<Sentinel> dominating_nodes(std::span<const Graph> graphs,
                                       const std::vector<double>& weights, double share) {
  // A node is a separate member in each graph.
  SiteMembers sites(weights.size());
  std::vector<double> member_weights;
  for (const Graph& graph : graphs) {
    const int first = static_cast<int>(member_weights.size());
    member_weights.insert(member_weights.end(), weights.begin(), weights.end());
    for (int node = 0; node < graph.nodes(); ++node) {
      sites[node].push_back(first + node);
      for (const int other : graph.neighbours(node)) sites[node].push_back(first + other);
    }
  }
  return greedy_cover(sites, member_weights, share);
}

Graph contact_graph(const SiteMembers& visitors, int people) {
  std::vector<std::vector<int>> visited(people);
  for (int location = 0; location < std::ssize(visitors); ++location) {
    for (const int person : visitors[location]) visited[person].push_back(location);
  }
  Graph graph(people);
  std::vector<int> met;
  for (int person = 0; person < people; ++person) {
    met.clear();
    for (const int location : visited[person]) {
      for (const int other : visitors[location]) {
        if (other < person) met.push_back(other);
      }
    }
    // In this order every edge goes at the end of both lists of neighbours.
    std::ranges::sort(met);
    for (const int other : met) graph.add_edge(other, person);
  }
  return graph;
}

}  // namespace epiweave
