// What a fit says beyond its parameters: the origin of events, checks of the model, and forecasts.

#include <fmt/format.h>

#include <algorithm>

#include "base/error.hpp"
#include "diagnostics/intervals.hpp"
#include "models/hawkes/general_process.hpp"
#include "models/hawkes/posterior.hpp"
#include "models/hawkes/simulator.hpp"

namespace epiweave::hawkes {
namespace {

constexpr std::size_t kBins = 100;

Statistics statistics_of(const Events& events) {
  const std::vector<double> counts = TimeBins(events.start, events.end, kBins).count(events.times);
  const auto size = static_cast<double>(events.times.size());
  const double short_gap = (events.end - events.start) / size / 10;
  double close = 0;
  for (std::size_t k = 1; k < events.times.size(); ++k) {
    close += events.times[k] - events.times[k - 1] < short_gap ? 1 : 0;
  }
  return {{"n_events", size},
          {"busiest_bin", std::ranges::max(counts)},
          {"variance_over_mean", size > 0 ? sample_variance(counts) / sample_mean(counts) : 1},
          {"share_of_short_gaps", close / std::max(size, 1.)}};
}

/// The weight of the past at each of the sorted `times`, leaving out events at that very time.
std::vector<double> weights_at(const Events& events, double decay,
                               const std::vector<double>& times) {
  std::vector<double> weights;
  Memory memory(decay, events.start);
  auto event = events.times.begin();
  for (const double time : times) {
    for (; event != events.times.end() && *event < time; ++event) {
      memory.advance(*event);
      memory.add_event();
    }
    memory.advance(time);
    weights.push_back(memory.next_weight());
  }
  return weights;
}

std::span<const double> events_before(const Events& events, double time) {
  return {events.times.begin(), std::ranges::lower_bound(events.times, time)};
}

}  // namespace

std::vector<Rates> Posterior::affordable(const DrawSource& draws, std::size_t most) const {
  const std::size_t count =
      std::clamp<std::size_t>(20'000'000 / (events_.times.size() + 1), 40, most);
  std::vector<Rates> sample;
  for (const Draw& draw : draws.spread(count)) {
    sample.push_back(rates_of(parameters().from_draw(draw), settings_));
  }
  return sample;
}

void Posterior::add_origins(const std::vector<Rates>& sample, PosteriorSummary& summary) const {
  std::vector<double> mean(events_.times.size());
  std::vector<double> shares;
  for (const Rates& rates : sample) {
    const std::vector<double> probabilities =
        rates.plain() ? background_probabilities(events_, rates)
                      : general_background_probabilities(events_, rates);
    for (std::size_t k = 0; k < mean.size(); ++k) mean[k] += probabilities[k];
    shares.push_back(100 * sample_mean(probabilities));
  }
  for (double& sum : mean) sum /= static_cast<double>(sample.size());
  // Tied events have one probability, so the time alone finds it.
  std::vector<double> as_read;
  as_read.reserve(unsorted_.size());
  for (const double time : unsorted_) {
    as_read.push_back(mean[std::ranges::lower_bound(events_.times, time) - events_.times.begin()]);
  }
  summary["events"]["time"] = Array::reals("event", unsorted_);
  summary["events"]["background_probability"] = Array::reals("event", std::move(as_read));
  const Band share = band_of(shares);
  summary.note(fmt::format(
      "{:.1f}% of the {} events are background, and not triggered by another (95% interval {:.1f}% "
      "to {:.1f}%).",
      share.mean, unsorted_.size(), share.low, share.high));
}

/// Each bin is predicted from the events before it.
void Posterior::add_fitted(const std::vector<Rates>& sample, PosteriorSummary& summary,
                           Random& random) const {
  const TimeBins bins(events_.start, events_.end, kBins);
  std::vector<double> starts(kBins);
  for (std::size_t bin = 0; bin < kBins; ++bin) starts[bin] = bins.start(bin);
  std::vector<std::vector<double>> replicates;
  double background = 0;
  for (const Rates& rates : sample) {
    std::vector<double> counts = weights_at(events_, rates.decay, starts);
    for (std::size_t bin = 0; bin < kBins; ++bin) {
      const std::size_t most = most_simulated() / 10;
      const std::vector<double> times =
          rates.plain() ? simulate_times(rates, 0, bins.width(), counts[bin], most, random)
                        : simulate_after(events_before(events_, starts[bin]), rates, starts[bin],
                                         starts[bin] + bins.width(), most, random);
      counts[bin] = static_cast<double>(times.size());
    }
    replicates.push_back(std::move(counts));
    background += rates.background * bins.width() / static_cast<double>(sample.size());
  }
  summary.add_fitted(bins.labels(), bins.count(events_.times), replicates);
  std::vector<double> triggered = summary["fitted"]["mean"].numbers;
  std::vector<double> endemic = triggered;
  for (std::size_t bin = 0; bin < kBins; ++bin) {
    const double susceptible =
        sample[0].susceptible_share(events_before(events_, starts[bin]).size());
    endemic[bin] = std::min(endemic[bin], background * susceptible);
    triggered[bin] -= endemic[bin];
  }
  summary["fitted"]["endemic"] = Array::reals("time", endemic);
  summary["fitted"]["local"] = Array::reals("time", triggered);
}

void Posterior::add_checks(const std::vector<Rates>& sample, PosteriorSummary& summary,
                           Random& random) const {
  std::vector<Statistics> replicates;
  replicates.reserve(sample.size());
  for (const Rates& rates : sample) {
    replicates.push_back(
        statistics_of({simulate_window(rates, events_.start, events_.end, most_simulated(), random),
                       events_.start, events_.end}));
  }
  summary.add_checks(statistics_of(events_), replicates,
                     "A trend, a season or rounded times can cause this.");
}

Tree Posterior::derive(const DrawSource& draws, Random random) const {
  PosteriorSummary summary = begin_summary(draws, random);
  const std::vector<Rates> sample =
      affordable(draws, paired() && unsorted_.size() > 500 ? 200 : 1000);
  add_origins(sample, summary);
  add_fitted(sample, summary, random);
  add_checks(sample, summary, random);
  return summary.finish();
}

Forecast Posterior::forecast(const DrawSource& draws, std::size_t horizon, Random random) const {
  Forecast result{fmt::format("{}", events_.end), {}, {"all"}, {}};
  for (std::size_t step = 1; step <= horizon; ++step) {
    result.times.push_back(fmt::format("{:.12g}", events_.end + static_cast<double>(step)));
  }
  const auto length = static_cast<double>(horizon);
  const double just_after = std::nextafter(events_.end, kNoLimit);
  for (const Rates& rates : affordable(draws, 4000)) {
    std::vector<double> times;
    if (rates.plain()) {
      const double weight = weights_at(events_, rates.decay, {just_after})[0];
      times = simulate_times(rates, 0, length, weight, kMostEvents, random);
    } else {
      times = simulate_after(events_.times, rates, events_.end, events_.end + length, kMostEvents,
                             random);
      for (double& time : times) time -= events_.end;
    }
    if (times.size() == kMostEvents) {
      fail_input("--horizon: the forecast holds more than {} events; choose a shorter one",
                 kMostEvents);
    }
    result.paths.push_back(TimeBins(0, length, horizon).count(times));
  }
  return result;
}

}  // namespace epiweave::hawkes
