#include "kernels/grid.hpp"

#include <algorithm>
#include <cstring>
#include <new>

namespace epiweave {
namespace {

constexpr std::align_val_t kCacheLine{64};

}  // namespace

Grid::Grid(Precision precision, std::size_t rows, std::size_t columns)
    : width_(precision == Precision::kSingle ? sizeof(float) : sizeof(double)),
      columns_(columns),
      stride_(padded_length(columns)),
      bytes_(static_cast<std::byte*>(operator new(place(rows, 0), kCacheLine))) {
  std::memset(bytes_.get(), 0, place(rows, 0));
}

void Grid::Free::operator()(std::byte* bytes) const {
  operator delete(bytes, kCacheLine);
}

void Grid::write(std::size_t i, std::span<const double> values, std::size_t column) {
  if (width_ == sizeof(float)) {
    std::copy(values.begin(), values.end(), static_cast<float*>(row(i, column)));
  } else {
    std::copy(values.begin(), values.end(), static_cast<double*>(row(i, column)));
  }
}

void Grid::read(std::size_t i, std::span<double> values, std::size_t column) const {
  if (width_ == sizeof(float)) {
    std::copy_n(static_cast<const float*>(row(i, column)), values.size(), values.begin());
  } else {
    std::copy_n(static_cast<const double*>(row(i, column)), values.size(), values.begin());
  }
}

void Grid::clear(std::size_t i, std::size_t column, std::size_t length) {
  std::memset(row(i, column), 0, length * width_);
}

}  // namespace epiweave
