#include "phylogeny/upgma.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "graph/graph.hpp"

namespace epiweave {
namespace {

/// In the order found. A group goes by the number of its highest leaf.
std::vector<TreeJoin> join_mutual_neighbours(std::vector<double>& distances, int leaves) {
  const auto between = [&](int a, int b) -> double& { return distances[pair_index(a, b)]; };
  std::vector<int> groups(leaves), sizes(leaves, 1), chain;
  std::iota(groups.begin(), groups.end(), 0);
  std::vector<TreeJoin> joins;
  while (groups.size() > 1) {
    if (chain.empty()) chain.push_back(groups[0]);
    const int tip = chain.back(), before = chain.size() > 1 ? chain[chain.size() - 2] : -1;
    // Of equals the one before is preferred, so the chain cannot run in a circle.
    int nearest = before;
    for (const int other : groups) {
      if (other != tip && (nearest < 0 || between(tip, other) < between(tip, nearest))) {
        nearest = other;
      }
    }
    if (nearest != before) {
      chain.push_back(nearest);
      continue;
    }
    chain.resize(chain.size() - 2);
    const int low = std::min(tip, before), high = std::max(tip, before);
    const int size = sizes[low] + sizes[high];
    joins.push_back({low, high, between(low, high), size});
    std::erase(groups, low);
    for (const int other : groups) {
      if (other == high) continue;
      between(high, other) =
          (sizes[low] * between(low, other) + sizes[high] * between(high, other)) / size;
    }
    sizes[high] = size;
  }
  return joins;
}

std::string newick_label(const std::string& name) {
  if (name.find_first_of(" \t()[]':;,") == std::string::npos) return name;
  std::string quoted = "'";
  for (const char letter : name) quoted.append(letter == '\'' ? 2 : 1, letter);
  return quoted + '\'';
}

}  // namespace

std::vector<TreeJoin> upgma(std::vector<double> distances, int leaves) {
  std::vector<TreeJoin> joins = join_mutual_neighbours(distances, leaves);
  // Rounding could put a join just below one that it contains, and so ahead of it in the order.
  std::vector<double> formed_at(leaves);
  for (TreeJoin& join : joins) {
    formed_at[join.right] = join.distance =
        std::max({join.distance, formed_at[join.left], formed_at[join.right]});
  }
  std::ranges::stable_sort(joins, {}, &TreeJoin::distance);
  std::vector<int> number(leaves);
  std::iota(number.begin(), number.end(), 0);
  int next = leaves;
  for (TreeJoin& join : joins) {
    const int a = number[join.left], b = number[join.right];
    number[join.right] = next++;
    join.left = std::min(a, b);
    join.right = std::max(a, b);
  }
  return joins;
}

std::string newick(const std::vector<TreeJoin>& joins, const std::vector<std::string>& names) {
  std::vector<std::string> texts(names.size());
  std::ranges::transform(names, texts.begin(), newick_label);
  std::vector<double> heights(names.size());
  for (const TreeJoin& join : joins) {
    const double height = join.distance / 2;
    const std::string left = std::move(texts[join.left]), right = std::move(texts[join.right]);
    texts.push_back(fmt::format("({}:{:.10g},{}:{:.10g})", left, height - heights[join.left], right,
                                height - heights[join.right]));
    heights.push_back(height);
  }
  return texts.back() + ';';
}

}  // namespace epiweave
