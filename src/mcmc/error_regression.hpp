#pragma once

#include <span>
#include <vector>

namespace epiweave {

/// Learns the part of a path's energy error that is linear in how far some coordinates moved.
///
/// An integrator conserves not the energy but a shadow of it, which differs by the squared step
/// times about the trace of the target's curvature. With many latent values that trace changes fast
/// with their few parameters, so just those paths are refused that move the parameters far. A
/// constant force does the opposite work. Any force leaves the steps reversible and their volume 1.
class ErrorRegression {
 public:
  explicit ErrorRegression(std::size_t size)
      : squares_(size * size), products_(size), slopes_(size) {}

  /// To be added to the gradient of the log density, in steps of this length.
  double force(std::size_t k, double step) const { return step * step * slopes_[k]; }
  /// From a path that had that force. Only the first coordinates, which it was made for, count.
  void learn(std::span<const double> from, std::span<const double> to, double step,
             double log_ratio);

  template <class Archive>
  void archive(Archive& archive) {
    archive(squares_, products_, slopes_, paths_);
  }

 private:
  std::vector<double> squares_, products_, slopes_;
  double paths_ = 0;
};

}  // namespace epiweave
