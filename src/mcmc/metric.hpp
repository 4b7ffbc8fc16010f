#pragma once

#include <span>
#include <vector>

#include "base/archive.hpp"

namespace epiweave {

/// A linear map x = L z under which the target is nearly a standard normal in z.
///
/// It learns from draws and their gradients: L L' is the geometric mean of the covariance of the
/// draws and the inverse covariance of the gradients, as in the nutpie sampler. For a normal
/// target that is exact from a handful of draws, even ones that have not mixed, so a short warm-up
/// is enough. A direction that the draws did not explore keeps its old scale.
class Metric {
 public:
  Metric(std::span<const double> scales, bool dense);

  /// x += factor * L z.
  void add_to_position(double factor, std::span<const double> z, std::span<double> x) const;
  /// z = L' gradient.
  void whiten_gradient(std::span<const double> gradient, std::span<double> z) const;

  void observe(std::span<const double> x, std::span<const double> gradient);
  std::size_t observations() const { return positions_.size() / size_; }
  /// Learns from the observations, and forgets them.
  void update();

  void archive(Archive& archive) { archive(factor_, positions_, gradients_); }

 private:
  std::size_t size_;
  bool dense_;
  std::vector<double> factor_;  ///< L: the rows of a lower triangle, or its diagonal.
  std::vector<double> positions_, gradients_;
};

}  // namespace epiweave
