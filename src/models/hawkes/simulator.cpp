#include "models/hawkes/simulator.hpp"

#include <algorithm>

#include "models/hawkes/general_process.hpp"

namespace epiweave::hawkes {

std::vector<double> simulate_times(const Rates& rates, double start, double end, double weight,
                                   std::size_t most, Random& random) {
  std::vector<double> times;
  for (double now = start; times.size() < most;) {
    // The next event is the earlier of a background event and a triggered one. The past has
    // reproduction * weight offspring to come on average, so there may be none.
    double wait = random.exponential(rates.background);
    const double share = random.exponential() / (rates.reproduction * weight);
    if (share < 1) wait = std::min(wait, -std::log1p(-share) / rates.decay);
    now += wait;
    if (now > end) break;
    weight = weight * std::exp(-rates.decay * wait) + 1;
    times.push_back(now);
  }
  return times;
}

std::vector<double> simulate_window(const Rates& rates, double start, double end, std::size_t most,
                                    Random& random) {
  return rates.plain() ? simulate_times(rates, start, end, 0, most, random)
                       : simulate_after({}, rates, start, end, most, random);
}

}  // namespace epiweave::hawkes
