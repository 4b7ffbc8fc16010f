#include "models/two_component/sampler/shocks/unit_series.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace epiweave::two_component {
namespace {

using Series = std::vector<double>;

double sum_of_products(const Series& a, const Series& b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

}  // namespace

double UnitApproximation::transport(UnitPosition& at, const UnitApproximation& to) const {
  std::ranges::transform(at.shocks, mode.shocks, at.shocks.begin(), std::minus());
  const double log_jacobian = precision.transport(at.shocks, to.precision);
  std::ranges::transform(at.shocks, to.mode.shocks, at.shocks.begin(), std::plus());
  const double stretch = std::sqrt(effect_information / to.effect_information);
  at.effect = to.mode.effect + stretch * (at.effect - mode.effect);
  return log_jacobian + std::log(stretch);
}

UnitSeries::UnitSeries(const Workspace& work, const Series& national, const UnitChange& change)
    : cosines_(work.spec.shocks->cosines),
      response_(work.likelihood.rates().response),
      unit_(change.unit),
      units_(static_cast<double>(work.spec.units)),
      power_(work.likelihood.power()),
      effect_precision_(
          work.spec.has(kUnitEffect) ? std::pow(work.state.parameters.scalar(kUnitSd), -2) : 0) {
  const Likelihood& likelihood = work.likelihood;
  const std::size_t unit = unit_;
  const std::span shocks =
      std::span(work.state.shocks).subspan(unit * cosines_.length(), cosines_.length());
  start = {{shocks.begin(), shocks.end()},
           effect_precision_ > 0 ? work.state.parameters.values[kUnitEffect][unit] : 0};
  const double scale = std::exp(start.effect);
  times_.reserve(work.spec.steps);
  for (std::size_t t = 0; t < work.spec.steps; ++t) {
    const Cell cell{t + 1, unit};
    const double background = likelihood.rates().mean(cell, likelihood.factor(cell), 0, 0);
    const double rest = std::max(likelihood.mean(unit, cell.time) - background, 0.0);
    double cases = 0;
    for (const int other : change.added) cases += likelihood.past(other, cell.time);
    for (const int other : change.removed) cases -= likelihood.past(other, cell.time);
    times_.push_back({likelihood.count(unit, cell.time), likelihood.overdispersion(cell),
                      background / (scale * response_.at(unit, shocks[t], national[t]).factor),
                      rest, std::max(likelihood.spread(cell, 0, cases), -rest)});
  }
}

double UnitSeries::log_density(const UnitPosition& at, const Series& national, bool after) const {
  const double scale = std::exp(at.effect);
  double sum = 0;
  for (std::size_t t = 0; t < times_.size(); ++t) {
    const Time& time = times_[t];
    const double factor = response_.at(unit_, at.shocks[t], national[t]).factor;
    const double mean = scale * time.level * factor + time.rest + (after ? time.added : 0);
    sum += cell_gain(time.count, mean, std::max(time.count, 0.5), time.overdispersion);
  }
  return power_ * sum - effect_precision_ * at.effect * at.effect / 2;
}

UnitApproximation UnitSeries::approximate(const Series& means, const Series& precisions,
                                          const Series& others, bool after) const {
  UnitApproximation found{{means, 0}, {cosines_, precisions}};
  const std::size_t length = cosines_.length();
  UnitPosition& at = found.mode;
  rotate_back(cosines_.rotations, at.shocks);
  const auto factor_at = [&](std::size_t t) {
    return response_.at(unit_, at.shocks[t], others[t] + at.shocks[t] / units_);
  };
  if (effect_precision_ > 0) {
    // The effect starts where the background makes up the total count.
    double wanted = 0, counts = 1, given = 0;
    for (std::size_t t = 0; t < times_.size(); ++t) {
      wanted += times_[t].count - times_[t].rest - (after ? times_[t].added : 0);
      counts += times_[t].count;
      given += times_[t].level * factor_at(t).factor;
    }
    at.effect = std::log(std::max(wanted, counts / 20) / given);
  }

  // Fisher scoring, with a Markov stand-in for the prior's curvature.
  for (int iteration = 0; iteration < tuning::kUnitModeSteps; ++iteration) {
    Series slopes = cosines_.analyse(at.shocks), information(length), cross(length);
    for (std::size_t row = 0; row < length; ++row)
      slopes[row] = precisions[row] * (means[row] - slopes[row]);
    rotate_back(cosines_.rotations, slopes);
    double effect_slope = -effect_precision_ * at.effect, effect_information = effect_precision_;
    const double scale = std::exp(at.effect);
    for (std::size_t t = 0; t < times_.size(); ++t) {
      const Time& time = times_[t];
      const ShockFactor shock = factor_at(t);
      const double by_effect = scale * time.level * shock.factor,
                   by_shock = scale * time.level * shock.slope;
      const double mean = by_effect + time.rest + (after ? time.added : 0);
      const double weight = power_ / std::max(mean * (1 + time.overdispersion * mean), kLeastMean);
      slopes[t] += weight * (time.count - mean) * by_shock;
      information[t] = weight * by_shock * by_shock;
      cross[t] = weight * by_shock * by_effect;
      effect_slope += weight * (time.count - mean) * by_effect;
      effect_information += weight * by_effect * by_effect;
    }
    found.precision.set_information(information);
    slopes = found.precision.solve(std::move(slopes));
    Series response = found.precision.solve(cross);
    const Series constant = found.precision.solve(Series(length, 1));
    // The shocks keep their mean of 0.
    for (Series* step : {&slopes, &response}) {
      const double excess = std::accumulate(step->begin(), step->end(), 0.0) /
                            std::accumulate(constant.begin(), constant.end(), 0.0);
      for (std::size_t t = 0; t < length; ++t) (*step)[t] -= excess * constant[t];
    }
    double effect_step = 0;
    if (effect_precision_ > 0) {
      found.effect_information = effect_information - sum_of_products(cross, response);
      effect_step = (effect_slope - sum_of_products(cross, slopes)) / found.effect_information;
    }
    double longest = std::abs(effect_step);
    for (std::size_t t = 0; t < length; ++t) {
      slopes[t] -= effect_step * response[t];
      longest = std::max(longest, slopes[t] * response_.stretch(unit_));
    }
    const double share = std::min(1.0, tuning::kLongestUnitModeStep / longest);
    for (std::size_t t = 0; t < length; ++t) at.shocks[t] += share * slopes[t];
    at.effect += share * effect_step;
  }
  return found;
}

}  // namespace epiweave::two_component
