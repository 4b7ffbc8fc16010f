#include "graph/perron.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <unordered_map>

#include "base/error.hpp"
#include "graph/graph.hpp"
#include "graph/irreducible.hpp"

namespace epiweave {
namespace {

/// A communicating class, with the part of the matrix that lies inside it.
struct Block {
  std::vector<int> states;
  SparseMatrix matrix;
  double eigenvalue = 0;
  std::vector<double> vector;
};

/// One block for each of the disjoint `sets`.
std::vector<Block> cut_blocks(const SparseMatrix& matrix, std::vector<std::vector<int>> sets) {
  std::vector<Block> blocks(sets.size());
  std::vector<int> owner(matrix.size, -1), place(matrix.size);
  for (std::size_t k = 0; k < sets.size(); ++k) {
    for (const int state : sets[k]) {
      owner[state] = static_cast<int>(k);
      place[state] = blocks[k].matrix.size++;
    }
    blocks[k].states = std::move(sets[k]);
  }
  for (const auto& [source, target, value] : matrix.entries) {
    if (value > 0 && owner[source] >= 0 && owner[source] == owner[target]) {
      blocks[owner[source]].matrix.entries.push_back({place[source], place[target], value});
    }
  }
  return blocks;
}

/// The eigenvalues of a matrix are those of its communicating classes.
std::vector<Block> solved_blocks(const SparseMatrix& matrix) {
  auto blocks = cut_blocks(matrix, communicating_classes(matrix_successors(matrix)));
  for (Block& block : blocks) block.eigenvalue = irreducible_eigenvalue(block.matrix, block.vector);
  return blocks;
}

double largest_eigenvalue(const std::vector<Block>& blocks) {
  double largest = 0;
  for (const Block& block : blocks) largest = std::max(largest, block.eigenvalue);
  return largest;
}

/// All but the left vector. The right one lives on the fastest classes that feed no other such
/// class, and on the slower states that they feed.
DominantEigen right_eigen(const SparseMatrix& matrix) {
  const auto successors = matrix_successors(matrix);
  const std::vector<Block> blocks = solved_blocks(matrix);
  DominantEigen eigen{largest_eigenvalue(blocks), std::vector<double>(matrix.size), {}};
  std::vector<bool> feeds_fastest(matrix.size);
  int fastest_classes = 0;
  for (const Block& block : blocks) {
    bool feeds = false;
    for (const int state : block.states) {
      for (const int next : successors[state]) feeds = feeds || feeds_fastest[next];
    }
    const bool fastest = block.eigenvalue >= eigen.value * (1 - 1e-10);
    if (fastest) {
      ++fastest_classes;
      eigen.period = std::max(eigen.period, irreducible_period(block.matrix));
    }
    for (std::size_t k = 0; k < block.states.size(); ++k) {
      feeds_fastest[block.states[k]] = feeds || fastest;
      if (fastest && !feeds) eigen.right[block.states[k]] = block.vector[k];
    }
  }
  eigen.simple = fastest_classes == 1;

  // Upstream first, each slower class settles at (value * I - block)^-1 times what flows in.
  std::vector<std::vector<MatrixEntry>> outgoing(matrix.size);
  for (const MatrixEntry& entry : matrix.entries) outgoing[entry.source].push_back(entry);
  std::vector<double> inflow(matrix.size);
  for (auto block = blocks.rbegin(); block != blocks.rend(); ++block) {
    std::vector<double> level;
    for (const int state : block->states) level.push_back(inflow[state]);
    if (std::ranges::max(level) > 0) {
      ShiftedFactors(block->matrix, eigen.value).solve_in_place(level);
      for (std::size_t k = 0; k < level.size(); ++k) eigen.right[block->states[k]] = level[k];
    }
    for (const int state : block->states) {
      for (const MatrixEntry& entry : outgoing[state]) {
        inflow[entry.target] += entry.value * eigen.right[state];
      }
    }
  }
  normalise_to_sum_one(eigen.right);
  return eigen;
}

}  // namespace

std::vector<double> SparseMatrix::times(const std::vector<double>& state) const {
  std::vector<double> next(size);
  for (const MatrixEntry& entry : entries) next[entry.target] += entry.value * state[entry.source];
  return next;
}

SparseMatrix SparseMatrix::transposed() const {
  SparseMatrix result = *this;
  for (MatrixEntry& entry : result.entries) std::swap(entry.source, entry.target);
  return result;
}

SparseMatrix sparse_matrix(int size, const std::vector<double>& sources,
                           const std::vector<double>& targets, const std::vector<double>& values) {
  if (sources.size() != values.size() || targets.size() != values.size()) {
    fail_input("the matrix has {} values for {} sources and {} targets", values.size(),
               sources.size(), targets.size());
  }
  SparseMatrix matrix{size, {}};
  for (std::size_t k = 0; k < values.size(); ++k) {
    if (!(sources[k] >= 0 && sources[k] < size && targets[k] >= 0 && targets[k] < size)) {
      fail_input("entry {} lies outside the matrix, which has {} rows", k, size);
    }
    if (!(values[k] >= 0) || std::isinf(values[k])) {
      fail_input("entry {} of the matrix is {}, and must be finite and at least 0", k, values[k]);
    }
    matrix.entries.push_back(
        {static_cast<int>(sources[k]), static_cast<int>(targets[k]), values[k]});
  }
  return matrix;
}

DominantEigen dominant_eigen(const SparseMatrix& matrix) {
  DominantEigen eigen = right_eigen(matrix);
  eigen.left = right_eigen(matrix.transposed()).right;
  return eigen;
}

double dominant_eigenvalue(const SparseMatrix& matrix) {
  return largest_eigenvalue(solved_blocks(matrix));
}

std::vector<LinkRemoval> rank_link_removals(const SparseMatrix& matrix, std::size_t count) {
  const DominantEigen eigen = dominant_eigen(matrix);
  // Whichever link goes, another class still grows as fast.
  if (!eigen.simple || count == 0) return {};

  // To first order, the drop is in proportion to left[target] * value * right[source].
  std::unordered_map<std::size_t, double> estimates;
  for (const auto& [source, target, value] : matrix.entries) {
    const double estimate = eigen.left[target] * value * eigen.right[source];
    if (source != target && estimate > 0) estimates[pair_index(source, target)] += estimate;
  }
  std::vector<std::pair<double, std::size_t>> candidates;
  candidates.reserve(estimates.size());
  for (const auto& [pair, estimate] : estimates) candidates.emplace_back(-estimate, pair);
  std::ranges::sort(candidates);
  const std::size_t affordable =
      100'000 / (matrix.entries.size() + pair_count(matrix.size) / 4 + 1);
  candidates.resize(std::min(candidates.size(), std::max(2 * count, affordable)));

  std::vector<LinkRemoval> removals;
  for (const auto& candidate : candidates) {
    const Edge link = pair_at(candidate.second);
    SparseMatrix without = matrix;
    std::erase_if(without.entries, [&](const MatrixEntry& entry) {
      return link == Edge{entry.source, entry.target} || link == Edge{entry.target, entry.source};
    });
    const double eigenvalue = dominant_eigenvalue(without);
    if (eigenvalue < eigen.value * (1 - 1e-10)) {
      removals.push_back({link.from, link.to, eigenvalue, eigen.value - eigenvalue});
    }
  }
  std::ranges::stable_sort(removals, std::greater{}, &LinkRemoval::drop);
  removals.resize(std::min(removals.size(), count));
  return removals;
}

}  // namespace epiweave
