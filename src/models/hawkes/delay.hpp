#pragma once

#include "mcmc/random.hpp"
#include "models/hawkes/settings.hpp"

namespace epiweave::hawkes {

/// A number, with its derivatives by the kernel's parameters.
struct WithSlopes {
  double value = 0, by_decay = 0, by_shape = 0;

  void add(const WithSlopes& other, double weight = 1) {
    value += weight * other.value;
    by_decay += weight * other.by_decay;
    by_shape += weight * other.by_shape;
  }
};

/// The time from an event to one that it triggers. Its mean is 1 / decay for every kernel. `shape`
/// is that of the gamma or Weibull distribution, where 1 is the exponential, or the standard
/// deviation of the lognormal's log.
class Delay {
 public:
  Delay(Kernel kernel, double decay, double shape);

  /// Each for an age above 0, and up to the horizon.
  WithSlopes density(double age) const;
  WithSlopes distribution(double age) const;
  /// An age that less than 1e-12 of the delays exceed.
  double horizon() const;
  double draw(Random& random) const;

 private:
  Kernel kernel_;
  double decay_, shape_;
  /// The log of the gamma function and its derivative: at the shape, or for Weibull at
  /// 1 + 1 / shape.
  double log_gamma_, digamma_;
};

}  // namespace epiweave::hawkes
