#include "kernels/rough_product.hpp"

#include <cmath>

namespace epiweave {

RoundedColumns::RoundedColumns(std::size_t size,
                               const std::function<double(std::size_t, std::size_t)>& element)
    : inner(padded_length(size)), values(inner * inner) {
  for (std::size_t row = 0; row < size; ++row) {
    for (std::size_t column = 0; column < size; ++column) {
      const std::size_t strip = column / kRowMultiple * kRowMultiple * inner;
      values[strip + 2 * (row / 2 * kRowMultiple + column % kRowMultiple) + row % 2] =
          static_cast<std::int16_t>(std::lround(kRoundedNorm * element(row, column)));
    }
  }
}

}  // namespace epiweave
