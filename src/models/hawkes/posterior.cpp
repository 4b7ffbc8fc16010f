#include "models/hawkes/posterior.hpp"

#include <algorithm>

namespace epiweave::hawkes {

ParameterSet parameter_set(const Options& options) {
  return {{{.name = "background", .prior = "exponential(0.1)", .alias = "mu"},
           {.name = "reproduction", .prior = "beta(1,1)", .alias = "r0", .may_be_low = true},
           {.name = "decay", .prior = "exponential(0.1)", .alias = "gamma"}},
          options};
}

Tree data_tree(std::vector<double> times, double start, double end) {
  Tree data;
  data["observed_data"]["event_time"] = Array::reals("event", std::move(times));
  data["constant_data"]["window_start"] = Array::scalar(start);
  data["constant_data"]["window_end"] = Array::scalar(end);
  return data;
}

Posterior::Posterior(const Options& options, const Tree& data)
    : SmoothModel(parameter_set(options), options),
      unsorted_(data.at("observed_data", "event_time").numbers),
      events_{unsorted_, data.at("constant_data", "window_start").numbers.at(0),
              data.at("constant_data", "window_end").numbers.at(0)} {
  std::ranges::sort(events_.times);
}

double Posterior::log_likelihood(const ParameterValues& values, std::span<double> gradient) const {
  Rates slopes;
  const double result = hawkes::log_likelihood(events_, rates_of(values), slopes);
  gradient[0] += slopes.background;
  gradient[1] += slopes.reproduction;
  gradient[2] += slopes.decay;
  return result;
}

RunLength Posterior::default_length() const {
  // With many events the posterior is normal, so it is soon learnt and draws hardly correlate.
  return large() ? RunLength{.warmup = 60, .draws = 500} : RunLength{.warmup = 400, .draws = 2000};
}

ParameterValues Posterior::guess() const {
  const double rate = static_cast<double>(events_.times.size()) / (events_.end - events_.start);
  return {rate / 2, 0.5, rate / 2};
}

}  // namespace epiweave::hawkes
