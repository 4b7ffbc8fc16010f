#pragma once

// A matrix product in 16-bit integers, which x86 cores do up to twice as fast as one in floats. Its
// error is about 1e-5 of the product of a row's norm and a column's.

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

#include "kernels/grid.hpp"

namespace epiweave {

/// The norm of a rounded row or column, at most. No sum of products can then overflow 32 bits.
inline constexpr double kRoundedNorm = 32000;

/// The right factor: square, with columns of norm 1 or less.
struct RoundedColumns {
  RoundedColumns() = default;
  RoundedColumns(std::size_t size, const std::function<double(std::size_t, std::size_t)>& element);

  std::size_t inner = 0;  ///< The padded size.
  /// In strips of kRowMultiple columns. Within one, pairs of rows are interleaved.
  std::vector<std::int16_t> values;
};

/// The left factor. A row of the product is its scale times that of the integers.
struct RoundedRows {
  std::vector<std::int16_t> values;
  std::vector<float> scales;
};

/// For grids in single precision. Both take rows [first, last), whose number is a multiple of 8.
struct RoughKernels {
  /// `out` must have room for every row of `left`, with its padding.
  void (*round_rows)(const Grid& left, std::size_t first, std::size_t last, RoundedRows& out);
  /// Sets the kRowMultiple columns of out = left * right from `column` on.
  void (*multiply)(const RoundedRows& left, const RoundedColumns& right, std::size_t first,
                   std::size_t last, std::size_t column, Grid& out);
};

/// Null if they would be no faster than the exact product. `target` is as for `kernels`.
const RoughKernels* rough_kernels(Precision precision, const std::string& target = "auto");

}  // namespace epiweave
