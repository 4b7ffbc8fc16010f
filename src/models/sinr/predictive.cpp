// What a fit says beyond its parameters: each case's infection, and checks of the model.

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/text.hpp"
#include "models/sinr/posterior.hpp"
#include "models/sinr/simulator.hpp"

namespace epiweave::sinr {
namespace {

Statistics notification_statistics(std::vector<double> times) {
  std::erase_if(times, [](double time) { return std::isnan(time); });
  std::ranges::sort(times);
  const std::size_t count = times.size();
  return {{"n_cases", static_cast<double>(count)},
          {"duration", times.back() - times.front()},
          {"time_to_half", times[count / 2] - times.front()},
          {"span_of_middle_half", times[count * 3 / 4] - times[count / 4]}};
}

}  // namespace

void Posterior::add_cases(const std::vector<Draw>& sample, PosteriorSummary& summary) const {
  const std::size_t cases = target_.outbreak.cases();
  std::vector<std::vector<double>> times;
  std::vector<double> index(cases), mean, low, high;
  for (const Draw& draw : sample) {
    const auto infected = std::span(draw.values).last(cases);
    times.emplace_back(infected.begin(), infected.end());
    index[std::ranges::min_element(infected) - infected.begin()] += 1;
  }
  for (double& count : index) count /= static_cast<double>(sample.size());
  for (const Band& band : bands_of(times)) {
    mean.push_back(band.mean);
    low.push_back(band.low);
    high.push_back(band.high);
  }
  const std::vector<std::string>& ids = layout_.variables.back().labels;
  summary["cases"] = {{"case", Array::labels("case", ids)},
                      {"index_probability", Array::reals("case", index)},
                      {"infection_mean", Array::reals("case", mean)},
                      {"infection_low", Array::reals("case", low)},
                      {"infection_high", Array::reals("case", high)}};

  std::vector<std::string> likeliest;
  for (auto best = std::ranges::max_element(index); likeliest.size() < 3 && *best > 0;
       best = std::ranges::max_element(index)) {
    likeliest.push_back(fmt::format("{} ({:.1f}%)", ids[best - index.begin()], 100 * *best));
    *best = 0;
  }
  summary.note(fmt::format("The likeliest index cases are {}.", join(likeliest, ", ")));
}

/// Whole outbreaks from each draw's index case, with removal delays resampled from the data.
void Posterior::add_replicates(const DrawSource& draws, PosteriorSummary& summary,
                               Random& random) const {
  const Outbreak& outbreak = target_.outbreak;
  const double first = outbreak.notified(0);
  const double last = outbreak.notified(outbreak.cases() - 1);
  const TimeBins bins(first, last > first ? last : first + 1, 40);
  const auto removal_delay = [&] {
    const std::size_t which = random.below(outbreak.cases());
    return outbreak.removed(which) - outbreak.notified(which);
  };
  const std::size_t pairs = houses_.places.size() * outbreak.cases();
  std::vector<std::vector<double>> curves;
  std::vector<Statistics> statistics;
  for (const Draw& draw : draws.spread(std::clamp<std::size_t>(100'000'000 / pairs, 20, 1000))) {
    const State state = from_draw(draw);
    const std::size_t index = state.history.index_case();
    const Course course =
        simulate_course(houses_.places, kernel_, state.values, outbreak.house(index),
                        state.history.infected()[index], removal_delay, random);
    curves.push_back(bins.count(course.notified));
    statistics.push_back(notification_statistics(course.notified));
  }
  summary.add_fitted(bins.labels(), bins.count(houses_.notified), curves);
  summary.add_checks(notification_statistics(houses_.notified), statistics,
                     "Try --delay gamma, or another --threshold and --factor.");
}

Tree Posterior::derive(const DrawSource& draws, Random random) const {
  PosteriorSummary summary;
  const std::vector<Draw> sample = draws.spread(4000);
  summary.check_priors(target_.parameters, sample, random);
  add_cases(sample, summary);
  add_replicates(draws, summary, random);
  return summary.finish();
}

}  // namespace epiweave::sinr
