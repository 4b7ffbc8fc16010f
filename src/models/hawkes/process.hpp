#pragma once

// A Hawkes process with an exponential kernel. Its rate at time t is
//
//     background + sum over events s < t of reproduction * decay * exp(-decay * (t - s)).

#include <cmath>
#include <vector>

#include "models/hawkes/settings.hpp"

namespace epiweave::hawkes {

/// The values of the parameters, or the derivatives by them.
struct Rates {
  double background = 0, reproduction = 0, decay = 0;
  double shape = 1;
  Kernel kernel = Kernel::kExponential;
  double population = HUGE_VAL;

  /// Whether the process is the one above, and not one of general_process.hpp.
  bool plain() const { return kernel == Kernel::kExponential && std::isinf(population); }
  double susceptible_share(std::size_t events) const {
    return 1 - static_cast<double>(events) / population;
  }
};

/// Sorted times within a window, before which nothing happened.
struct Events {
  std::vector<double> times;
  double start = 0, end = 0;
};

/// Sums over past events, which decay by one factor together: the reason that a pass over the
/// events takes linear time. Events at the present time are not yet past, so tied
/// events do not trigger each other.
class Memory {
 public:
  Memory(double decay, double now) : decay_(decay), now_(now) {}

  void advance(double time);
  void add_event() { present_ += 1; }

  /// The sum of exp(-decay * age).
  double weight() const { return weight_; }
  /// The sum of age * exp(-decay * age).
  double aged_weight() const { return aged_weight_; }
  /// The weight just after the present.
  double next_weight() const { return weight_ + present_; }

 private:
  double decay_, now_;
  double weight_ = 0, aged_weight_ = 0, present_ = 0;
};

inline void Memory::advance(double time) {
  const double gap = time - now_;
  if (gap <= 0) return;
  const double fade = std::exp(-decay_ * gap);
  aged_weight_ = (aged_weight_ + gap * next_weight()) * fade;
  weight_ = next_weight() * fade;
  present_ = 0;
  now_ = time;
}

/// The exact log likelihood, and its gradient.
double log_likelihood(const Events& events, const Rates& rates, Rates& gradient);

/// For each event, the probability that no other event triggered it.
std::vector<double> background_probabilities(const Events& events, const Rates& rates);

}  // namespace epiweave::hawkes
