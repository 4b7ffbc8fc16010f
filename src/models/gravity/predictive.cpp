// Bayesian p-values, which compare the forms of g (M1 Writeup, 2.2).

#include <fmt/format.h>
#include <tbb/parallel_for.h>

#include <algorithm>
#include <cmath>

#include "diagnostics/intervals.hpp"
#include "models/gravity/posterior.hpp"
#include "models/gravity/simulator.hpp"

namespace epiweave::gravity {

std::vector<double> Posterior::new_infections(const std::vector<std::size_t>& infected) const {
  std::vector<double> counts(spread_.periods());
  for (const std::size_t period : infected) {
    if (period < counts.size()) counts[period] += 1;
  }
  return counts;
}

Statistics Posterior::statistics_of(const std::vector<std::size_t>& infected) const {
  const Places& places = spread_.landscape.places;
  std::vector<std::size_t> starts;
  for (std::size_t k = 0; k < infected.size(); ++k) {
    if (infected[k] == 0) starts.push_back(k);
  }
  std::vector<double> periods, across, up, distances;
  for (std::size_t k = 0; k < infected.size(); ++k) {
    if (infected[k] == spread_.periods()) continue;
    periods.push_back(static_cast<double>(infected[k]));
    distances.push_back(kNoLimit);
    for (const std::size_t start : starts) {
      distances.back() = std::min(distances.back(), kernel_.distance(k, start));
    }
    if (places.x.empty()) continue;
    across.push_back(places.x[k]);
    up.push_back(places.y[k]);
  }

  Statistics statistics{{"n_inf", static_cast<double>(periods.size())}};
  const std::vector<double> counts = new_infections(infected);
  for (std::size_t period = 1; period < counts.size(); ++period) {
    statistics.emplace_back("n_inf_" + spread_.times[period], counts[period]);
  }
  statistics.emplace_back("mean_period", sample_mean(periods));
  const auto describe = [&](const std::string& name, const std::vector<double>& values,
                            bool least) {
    if (values.empty()) return;
    statistics.emplace_back("mean_" + name, sample_mean(values));
    if (least) statistics.emplace_back("min_" + name, std::ranges::min(values));
    statistics.emplace_back("max_" + name, std::ranges::max(values));
  };
  describe(places.x_name(), across, true);
  describe(places.y_name(), up, true);
  describe("dist_from_start", distances, false);
  return statistics;
}

Tree Posterior::derive(const DrawSource& draws, Random random) const {
  PosteriorSummary summary = begin_summary(draws, random);
  const std::vector<Draw> sample =
      draws.spread(std::clamp<std::size_t>(50'000'000 / (likelihood_.pairs() + 1), 200, 2000));
  std::vector<std::vector<double>> curves(sample.size());
  std::vector<Statistics> statistics(sample.size());
  const std::uint64_t seed = random();
  tbb::parallel_for(std::size_t{0}, sample.size(), [&](std::size_t k) {
    Random stream(seed, k);
    const std::vector<std::size_t> infected =
        simulate_spread(kernel_, parameters().from_draw(sample[k]), spread_.infected, stream);
    curves[k] = new_infections(infected);
    statistics[k] = statistics_of(infected);
  });
  summary.add_fitted(spread_.times, new_infections(spread_.infected), curves);
  std::vector<double> p_values = summary.add_checks(statistics_of(spread_.infected), statistics,
                                                    "Another --form may fit better.");
  std::ranges::sort(p_values);
  summary.note(fmt::format(
      "The {} Bayesian p-values have mean {:.3f}, median {:.3f} and standard deviation {:.3f}. A "
      "form of g that fits keeps them all well away from 0 and 1.",
      p_values.size(), sample_mean(p_values), sorted_quantile(p_values, 0.5),
      std::sqrt(sample_variance(p_values))));
  return summary.finish();
}

}  // namespace epiweave::gravity
