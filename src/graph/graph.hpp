#pragma once

#include <compare>
#include <cstdint>
#include <span>
#include <vector>

namespace epiweave {

struct Edge {
  int from = 0;
  int to = 0;
  auto operator<=>(const Edge&) const = default;
};

/// Numbers the unordered pairs of distinct nodes: (0,1), (0,2), (1,2), (0,3) and so on.
inline std::size_t pair_index(int a, int b) {
  const auto low = static_cast<std::size_t>(a < b ? a : b);
  const auto high = static_cast<std::size_t>(a < b ? b : a);
  return high * (high - 1) / 2 + low;
}
inline std::size_t pair_count(std::size_t nodes) {
  return nodes * (nodes - 1) / 2;
}
/// The inverse of pair_index, with from < to.
Edge pair_at(std::size_t index);

/// An undirected graph without loops or repeated edges. Neighbours are kept sorted, so that equal
/// graphs give equal sums whatever their history. Threads may change edges that share no node.
class Graph {
 public:
  explicit Graph(int nodes = 0) : neighbours_(nodes) {}
  Graph(int nodes, std::span<const std::uint32_t> pair_indices);

  int nodes() const { return static_cast<int>(neighbours_.size()); }
  int degree(int node) const { return static_cast<int>(neighbours_[node].size()); }
  const std::vector<int>& neighbours(int node) const { return neighbours_[node]; }
  bool has_edge(int a, int b) const;
  /// Each returns false if it changed nothing.
  bool add_edge(int a, int b);
  bool remove_edge(int a, int b);

  /// Swaps in a node's whole list, unsorted. The caller must do likewise for every node that has
  /// gained or lost this one.
  void swap_neighbours(int node, std::vector<int>& neighbours);

  /// Takes time in proportion to the number of nodes.
  std::size_t edge_count() const;
  /// Each with from < to, in the order of pair_index.
  std::vector<Edge> edges() const;
  std::vector<std::uint32_t> pair_indices() const;

  bool operator==(const Graph&) const = default;
  template <class Archive>
  void archive(Archive& archive) {
    archive(neighbours_);
  }

 private:
  std::vector<std::vector<int>> neighbours_;
};

}  // namespace epiweave
