#pragma once

#include <span>
#include <vector>

#include "mcmc/whitening.hpp"

namespace epiweave {

/// A symmetric matrix over `shared` coordinates followed by `blocks` blocks of `block_size`, in
/// which distinct blocks do not interact: the information matrix of a hierarchical model.
struct ArrowMatrix {
  std::size_t shared = 0, blocks = 0, block_size = 0;
  /// One row per coordinate: its entries with the shared coordinates, then with its own block.
  std::vector<double> entries;

  ArrowMatrix() = default;
  ArrowMatrix(std::size_t shared_size, std::size_t block_count, std::size_t size_of_block)
      : shared(shared_size),
        blocks(block_count),
        block_size(size_of_block),
        entries(size() * (shared + block_size)) {}

  std::size_t size() const { return shared + blocks * block_size; }
  double& at(std::size_t row, std::size_t entry) {
    return entries[row * (shared + block_size) + entry];
  }
  double at(std::size_t row, std::size_t entry) const {
    return entries[row * (shared + block_size) + entry];
  }
  double& diagonal(std::size_t row) {
    return at(row, row < shared ? row : shared + (row - shared) % block_size);
  }

  template <class Archive>
  void archive(Archive& archive) {
    archive(shared, blocks, block_size, entries);
  }
};

/// That of an ArrowMatrix. Making and using it take time in proportion to the
/// number of blocks, so a sampler can undo the correlations among thousands of coordinates.
class ArrowMetric : public Whitening {
 public:
  /// Whatever its input, the result is a valid metric: eigenvalues are made at least `floor`.
  ArrowMetric(const ArrowMatrix& matrix, double floor);

  void whiten(std::span<double> v) const override;
  void colour(std::span<double> v) const override;

 private:
  std::ptrdiff_t shared_, locals_;  ///< The numbers of coordinates.
  std::size_t block_size_;
  std::vector<double> block_roots_;  ///< The inverse square root of each block.
  std::vector<double> cross_;        ///< The blocks' entries with each shared one, whitened.
  std::vector<double> shared_root_;  ///< The inverse square root of the Schur complement.
};

}  // namespace epiweave
