#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace epiweave {

/// An orthogonal map of a few elements of a vector.
struct OrthogonalFactor {
  static constexpr std::size_t kMostElements = 15;

  std::vector<std::uint32_t> places;
  std::vector<double> matrix;  ///< By rows.
};

/// A product of such factors. Moving elements to and from memory costs more than a rotation of two,
/// so factors that follow each other on at most four elements are multiplied into one.
struct OrthogonalMap {
  /// Factors of one size, with no element in common.
  struct Layer {
    std::size_t size, count;
    std::size_t first_place, first_entry;
  };

  OrthogonalMap() = default;
  /// `factors` apply in order, to a vector of `length` elements.
  OrthogonalMap(std::span<const OrthogonalFactor> factors, std::size_t length);

  void apply(std::span<double> values) const;
  void undo(std::span<double> values) const;

  std::vector<Layer> layers;
  std::vector<std::uint32_t> places;
  std::vector<double> entries;
  std::vector<float> single_entries;
};

}  // namespace epiweave
