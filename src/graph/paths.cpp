#include "graph/paths.hpp"

#include <tbb/parallel_for.h>

#include <algorithm>
#include <array>
#include <bit>
#include <functional>

namespace epiweave {
namespace {

/// Breadth-first search over the nodes whose distance is still -1. Returns how many it reached.
int spread_distances(const Graph& graph, int start, std::vector<int>& distances) {
  std::vector<int> queue{start};
  distances[start] = 0;
  for (std::size_t next = 0; next < queue.size(); ++next) {
    const int node = queue[next];
    for (const int neighbour : graph.neighbours(node)) {
      if (distances[neighbour] >= 0) continue;
      distances[neighbour] = distances[node] + 1;
      queue.push_back(neighbour);
    }
  }
  return static_cast<int>(queue.size());
}

/// Up to 64 searches at once, one to a bit. In a small world their frontiers overlap, so each edge
/// is visited a few times in place of 64.
void search_together(const Graph& graph, std::span<const int> starts, PathTotals* totals) {
  struct Marks {
    std::uint64_t seen = 0;
    std::uint64_t arriving = 0;
  };
  std::vector<Marks> marks(graph.nodes());
  std::vector<std::pair<int, std::uint64_t>> frontier;
  for (std::size_t k = 0; k < starts.size(); ++k) {
    marks[starts[k]].seen = std::uint64_t{1} << k;
    frontier.emplace_back(starts[k], marks[starts[k]].seen);
  }
  std::vector<int> touched;
  for (int hops = 1; !frontier.empty(); ++hops) {
    touched.clear();
    for (const auto& [node, searches] : frontier) {
      for (const int neighbour : graph.neighbours(node)) {
        Marks& mark = marks[neighbour];
        const std::uint64_t fresh = searches & ~mark.seen;
        if (fresh != 0 && mark.arriving == 0) touched.push_back(neighbour);
        mark.arriving |= fresh;
        mark.seen |= fresh;
      }
    }
    frontier.clear();
    std::array<int, 64> arrivals{};
    for (const int node : touched) {
      std::uint64_t& searches = marks[node].arriving;
      frontier.emplace_back(node, searches);
      for (; searches != 0; searches &= searches - 1) ++arrivals[std::countr_zero(searches)];
    }
    for (std::size_t k = 0; k < starts.size(); ++k) {
      if (arrivals[k] == 0) continue;
      totals[k].reached += arrivals[k];
      totals[k].hops += static_cast<double>(arrivals[k]) * hops;
      totals[k].longest = hops;
    }
  }
}

}  // namespace

std::vector<int> hop_distances(const Graph& graph, int start) {
  std::vector<int> distances(graph.nodes(), -1);
  spread_distances(graph, start, distances);
  return distances;
}

std::vector<int> component_sizes(const Graph& graph) {
  std::vector<int> distances(graph.nodes(), -1);
  std::vector<int> sizes;
  for (int node = 0; node < graph.nodes(); ++node) {
    if (distances[node] < 0) sizes.push_back(spread_distances(graph, node, distances));
  }
  std::ranges::sort(sizes, std::greater{});
  return sizes;
}

std::vector<PathTotals> path_totals(const Graph& graph, const std::vector<int>& starts) {
  std::vector<PathTotals> totals(starts.size());
  tbb::parallel_for(std::size_t{0}, starts.size(), std::size_t{64}, [&](std::size_t first) {
    const std::size_t count = std::min<std::size_t>(64, starts.size() - first);
    search_together(graph, std::span(starts).subspan(first, count), &totals[first]);
  });
  return totals;
}

}  // namespace epiweave
