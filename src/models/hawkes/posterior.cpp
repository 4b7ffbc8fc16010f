#include "models/hawkes/posterior.hpp"

#include <algorithm>

namespace epiweave::hawkes {

ParameterSet parameter_set(const Settings& settings) {
  return {{{.name = "background", .prior = Prior::exponential(0.1)},
           {.name = "reproduction", .prior = Prior::beta(1, 1), .may_be_low = true},
           {.name = "decay", .prior = Prior::exponential(0.1)}},
          settings};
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
