#pragma once

#include <cmath>

namespace epiweave {

/// The log of a product of positive factors. It multiplies while the result stays in range, which
/// is several times quicker than a logarithm per factor.
class LogProduct {
 public:
  void multiply(double factor) {
    const double product = pending_ * factor;
    if (product > 1e-150 && product < 1e150) {
      pending_ = product;
    } else {
      sum_ += std::log(pending_) + std::log(factor);
      pending_ = 1;
    }
  }
  double log() const { return sum_ + std::log(pending_); }

 private:
  double sum_ = 0;
  double pending_ = 1;
};

}  // namespace epiweave
