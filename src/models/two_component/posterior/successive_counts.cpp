#include "models/two_component/posterior/successive_counts.hpp"

#include <algorithm>
#include <cmath>

#include "kernels/kernels.hpp"

namespace epiweave::two_component {

void SuccessiveCounts::set(double mean, double overdispersion) {
  if (overdispersion != overdispersion_) known_ = 0;
  mean_ = std::max(mean, kLeastMean);
  overdispersion_ = overdispersion;
  widening_ = std::log1p(overdispersion * mean_);
  log_zero_ = overdispersion > 0 ? -widening_ / overdispersion : -mean_;
}

double SuccessiveCounts::log_mass(double count) {
  if (count == 0) return log_zero_;
  if (count >= kTabled) return cell_log_mass(count, mean_, overdispersion_);
  const double varying = log_zero_ + count * (std::log(mean_) - widening_);
  const auto place = static_cast<std::size_t>(count);
  if ((known_ >> place & 1) == 0) {
    known_ |= std::uint64_t{1} << place;
    constants_[place] = cell_log_mass(count, mean_, overdispersion_) - varying;
  }
  return constants_[place] + varying;
}

double SuccessiveCounts::draw(Random& random) const {
  // Inversion takes a step for each case.
  constexpr double kMostSteps = 30;
  const double scale = 1 + overdispersion_ * mean_;
  if (!(mean_ + scale < kMostSteps)) return random.negative_binomial(mean_, overdispersion_);
  const double ratio = mean_ / scale;
  double count = 0, mass = std::exp(log_zero_), left = random.uniform();
  while (left > mass && mass > 0) {
    left -= mass;
    mass *= ratio * (1 + count * overdispersion_) / (count + 1);
    count += 1;
  }
  return count;
}

}  // namespace epiweave::two_component
