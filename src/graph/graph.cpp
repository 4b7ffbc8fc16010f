#include "graph/graph.hpp"

#include <algorithm>
#include <cmath>

namespace epiweave {

Edge pair_at(std::size_t index) {
  const auto high =
      static_cast<std::size_t>((1 + std::sqrt(1 + 8 * static_cast<double>(index))) / 2);
  return {static_cast<int>(index - pair_count(high)), static_cast<int>(high)};
}

Graph::Graph(int nodes, std::span<const std::uint32_t> pair_indices) : neighbours_(nodes) {
  for (const std::uint32_t index : pair_indices) {
    const Edge edge = pair_at(index);
    add_edge(edge.from, edge.to);
  }
}

bool Graph::has_edge(int a, int b) const {
  return std::binary_search(neighbours_[a].begin(), neighbours_[a].end(), b);
}

bool Graph::add_edge(int a, int b) {
  if (a == b || has_edge(a, b)) return false;
  for (const auto& [node, other] : {Edge{a, b}, Edge{b, a}}) {
    std::vector<int>& list = neighbours_[node];
    list.insert(std::lower_bound(list.begin(), list.end(), other), other);
  }
  return true;
}

bool Graph::remove_edge(int a, int b) {
  return std::erase(neighbours_[a], b) + std::erase(neighbours_[b], a) > 0;
}

void Graph::swap_neighbours(int node, std::vector<int>& neighbours) {
  std::sort(neighbours.begin(), neighbours.end());
  neighbours_[node].swap(neighbours);
}

std::size_t Graph::edge_count() const {
  std::size_t ends = 0;
  for (const auto& list : neighbours_) ends += list.size();
  return ends / 2;
}

std::vector<Edge> Graph::edges() const {
  std::vector<Edge> all;
  all.reserve(edge_count());
  for (int to = 0; to < nodes(); ++to) {
    for (const int from : neighbours_[to]) {
      if (from < to) all.push_back({from, to});
    }
  }
  return all;
}

std::vector<std::uint32_t> Graph::pair_indices() const {
  std::vector<std::uint32_t> indices;
  indices.reserve(edge_count());
  for (const Edge& edge : edges()) {
    indices.push_back(static_cast<std::uint32_t>(pair_index(edge.from, edge.to)));
  }
  return indices;
}

}  // namespace epiweave
