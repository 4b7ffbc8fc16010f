#include "models/two_component/sampler/changepoints/level_approximation.hpp"

#include <cmath>
#include <numbers>

#include "models/two_component/model/priors.hpp"
#include "models/two_component/sampler/shocks/compensation.hpp"

namespace epiweave::two_component {
namespace {

/// log P(standard normal > x)
double log_upper_tail(double x) {
  if (x < -7) return 0;
  if (x < 30) return std::log(std::erfc(x / std::numbers::sqrt2) / 2);
  const double inverse = 1 / (x * x);
  return -x * x / 2 - std::log(x * std::sqrt(2 * std::numbers::pi)) - inverse * (1 - 2.5 * inverse);
}

/// By how much a standard normal exceeds `low`, given that it does (Robert 1995).
double normal_excess(double low, Random& random) {
  while (low < 0.5) {
    const double x = random.normal();
    if (x > low) return x - low;
  }
  while (true) {
    const double excess = random.exponential(low);
    if (random.accept(-excess * excess / 2)) return excess;
  }
}

}  // namespace

LevelApproximation::LevelApproximation(Workspace& work, std::vector<double> reference, double shift)
    : prior_(level_prior(work.spec, work.state.parameters)),
      shift_(shift),
      lowest_(std::sqrt(shift)),
      sums_(reference.size() + 1),
      refined_(reference) {
  // About the prior's mode, and wider than it, so that its tail is covered.
  const double centre = std::sqrt(std::max(prior_.a - 0.7, 0.0) / prior_.b + shift);
  const double sd =
      0.7 * std::sqrt(std::max(prior_.a, 1.0)) / prior_.b / std::sqrt(prior_.a / prior_.b + shift);
  normal_prior_ = {centre / (sd * sd), 1 / (sd * sd)};
  log_prior_integral_ = log_integral(normal_prior_);

  std::vector<double> slope, information;
  if (work.compensation != nullptr) refined_ = reference = work.compensation->feasible(reference);
  work.likelihood.shape_by_time(reference, slope, information, work.lambda_means());
  for (std::size_t t = 0; t < reference.size(); ++t) {
    const double u = std::sqrt(reference[t] + shift);
    // Expected information, and what a Poisson count's residual adds to it.
    const double expected = 4 * u * u * information[t];
    const double precision = std::max(expected + 2 * slope[t], expected / 2);
    const Quadratic term{2 * u * slope[t] + precision * u, precision};
    sums_[t + 1] = sums_[t];
    if (!(std::abs(term.slope) < 1e15 && term.precision < 1e15)) continue;
    sums_[t + 1].slope += term.slope;
    sums_[t + 1].precision += term.precision;
    // The mean is linear in lambda, so one step of Fisher scoring nearly finds its best value.
    const double best =
        reference[t] + slope[t] / (information[t] + tuning::kReferencePrecision / (u * u * u * u));
    if (std::isfinite(best)) refined_[t] = std::max(best, reference[t] / 10);
  }
}

LevelApproximation::Quadratic LevelApproximation::posterior(std::size_t start,
                                                            std::size_t end) const {
  return {normal_prior_.slope + (sums_[end].slope - sums_[start].slope),
          normal_prior_.precision + (sums_[end].precision - sums_[start].precision)};
}

double LevelApproximation::log_integral(Quadratic quadratic) const {
  const double mean = quadratic.slope / quadratic.precision;
  return (quadratic.slope * mean + std::log(2 * std::numbers::pi / quadratic.precision)) / 2 +
         log_upper_tail((lowest_ - mean) * std::sqrt(quadratic.precision));
}

LevelApproximation LevelApproximation::flattened(double power) const {
  LevelApproximation flat = *this;
  for (Quadratic& sum : flat.sums_) sum = {power * sum.slope, power * sum.precision};
  return flat;
}

double LevelApproximation::log_evidence(std::size_t start, std::size_t end) const {
  return log_integral(posterior(start, end)) - log_prior_integral_;
}

double LevelApproximation::draw(std::size_t start, std::size_t end, Random& random) const {
  const auto [slope, precision] = posterior(start, end);
  const double root = std::sqrt(precision), low = (lowest_ - slope / precision) * root;
  if (!std::isfinite(low)) return 0;
  const double excess = normal_excess(low, random) / root;
  return excess * (excess + 2 * lowest_);
}

double LevelApproximation::reflect(std::size_t start, std::size_t end, double level) const {
  const auto [slope, precision] = posterior(start, end);
  const double u = 2 * slope / precision - std::sqrt(level + shift_);
  return u > lowest_ ? u * u - shift_ : 0;
}

double LevelApproximation::log_weight(std::size_t start, std::size_t end, double level) const {
  const auto [slope, precision] = posterior(start, end);
  const double u = std::sqrt(level + shift_);
  return log_gamma_density(level, prior_) + std::log(2 * u) - u * (slope - precision * u / 2) +
         log_prior_integral_;
}

double LevelApproximation::log_spread(std::size_t start, std::size_t end) const {
  const auto [slope, precision] = posterior(start, end);
  const double u = std::max(slope / precision, lowest_),
               sd = 2 * u / std::sqrt(precision) + 1 / precision;
  return sd / (u * u - shift_ + sd);
}

}  // namespace epiweave::two_component
