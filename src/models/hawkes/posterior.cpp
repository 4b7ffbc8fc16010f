#include "models/hawkes/posterior.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "models/hawkes/general_process.hpp"

namespace epiweave::hawkes {

constexpr std::size_t kMostPairedEvents = 20'000;

ParameterSet parameter_set(const Settings& settings) {
  std::vector<ParameterSpec> specs{
      {.name = "background", .prior = Prior::exponential(0.1)},
      {.name = "reproduction", .prior = Prior::beta(1, 1), .may_be_low = true},
      {.name = "decay", .prior = Prior::exponential(0.1)}};
  if (settings.kernel != Kernel::kExponential) {
    specs.push_back({.name = "shape", .prior = Prior::lognormal(0, 0.5), .low = 0.02, .high = 100});
  }
  return {specs, settings};
}

Rates rates_of(const ParameterValues& values, const Settings& settings) {
  Rates rates{values[0], values[1], values[2]};
  rates.kernel = settings.kernel;
  if (settings.kernel != Kernel::kExponential) rates.shape = values[3];
  if (settings.population) rates.population = static_cast<double>(*settings.population);
  return rates;
}

Tree data_tree(std::vector<double> times, double start, double end) {
  Tree data;
  data["observed_data"]["event_time"] = Array::reals("event", std::move(times));
  data["constant_data"]["window_start"] = Array::scalar(start);
  data["constant_data"]["window_end"] = Array::scalar(end);
  return data;
}

Posterior::Posterior(const Settings& settings, const Tree& data)
    : SmoothModel(parameter_set(settings), settings),
      settings_(settings),
      unsorted_(data.at("observed_data", "event_time").numbers),
      events_{unsorted_, data.at("constant_data", "window_start").numbers.at(0),
              data.at("constant_data", "window_end").numbers.at(0)} {
  std::ranges::sort(events_.times);
  if (settings.population && std::ssize(unsorted_) > *settings.population) {
    reject_setting("population",
                   fmt::format("there are {} events, which is more", unsorted_.size()));
  }
}

double Posterior::log_likelihood(const ParameterValues& values, std::span<double> gradient) const {
  Rates slopes;
  const Rates rates = rates_of(values, settings_);
  const double result = rates.plain() ? hawkes::log_likelihood(events_, rates, slopes)
                                      : general_log_likelihood(events_, rates, slopes);
  gradient[0] += slopes.background;
  gradient[1] += slopes.reproduction;
  gradient[2] += slopes.decay;
  if (paired()) gradient[3] += slopes.shape;
  return result;
}

std::unique_ptr<Chain> Posterior::start(Random random) const {
  if (paired() && unsorted_.size() > kMostPairedEvents) {
    reject_setting("kernel",
                   fmt::format("any but exponential takes at most {} events, and there are {}",
                               kMostPairedEvents, unsorted_.size()));
  }
  return SmoothModel::start(random);
}

RunLength Posterior::default_length() const {
  if (paired()) return {.warmup = 300, .draws = 1000};
  // With many events the posterior is normal, so it is soon learnt and draws hardly correlate.
  return large() ? RunLength{.warmup = 60, .draws = 500} : RunLength{.warmup = 400, .draws = 2000};
}

ParameterValues Posterior::guess() const {
  const double rate = static_cast<double>(events_.times.size()) / (events_.end - events_.start);
  ParameterValues values{rate / 2, 0.5, rate / 2};
  if (paired()) values.push_back(1);
  return values;
}

}  // namespace epiweave::hawkes
