#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>

namespace epiweave {

enum class Precision : std::uint8_t { kSingle, kDouble };

/// A row of a Grid. Only the kernels of the grid's precision know its element type, which spares
/// the sampler from being compiled once for each.
using Row = void*;
using ConstRow = const void*;

/// Kernels work on whole multiples of this many elements.
inline constexpr std::size_t kRowMultiple = 16;
inline std::size_t padded_length(std::size_t length) {
  return (length + kRowMultiple - 1) / kRowMultiple * kRowMultiple;
}

/// Rows of floats or of doubles, aligned, and padded with zeros to padded_length(columns).
class Grid {
 public:
  Grid() = default;
  Grid(Precision precision, std::size_t rows, std::size_t columns);

  bool empty() const { return !bytes_; }
  std::size_t columns() const { return columns_; }
  std::size_t stride() const { return stride_; }  ///< Elements in a row, with its padding.
  std::size_t row_bytes() const { return stride_ * width_; }
  Row row(std::size_t row, std::size_t column = 0) { return bytes_.get() + place(row, column); }
  ConstRow row(std::size_t row, std::size_t column = 0) const {
    return bytes_.get() + place(row, column);
  }

  double get(std::size_t i, std::size_t column) const {
    return width_ == sizeof(float) ? *static_cast<const float*>(row(i, column))
                                   : *static_cast<const double*>(row(i, column));
  }
  void set(std::size_t i, std::size_t column, double value) {
    if (width_ == sizeof(float)) {
      *static_cast<float*>(row(i, column)) = static_cast<float>(value);
    } else {
      *static_cast<double*>(row(i, column)) = value;
    }
  }
  void write(std::size_t row, std::span<const double> values, std::size_t column = 0);
  void read(std::size_t row, std::span<double> values, std::size_t column = 0) const;
  void clear(std::size_t row, std::size_t column, std::size_t length);

 private:
  struct Free {
    void operator()(std::byte* bytes) const;
  };
  std::size_t place(std::size_t row, std::size_t column) const {
    return (row * stride_ + column) * width_;
  }

  std::size_t width_ = 0;
  std::size_t columns_ = 0, stride_ = 0;
  std::unique_ptr<std::byte, Free> bytes_;
};

}  // namespace epiweave
