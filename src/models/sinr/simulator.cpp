#include "models/sinr/simulator.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace epiweave::sinr {

// Each case draws the time of its first contact with each susceptible house, and a house is
// infected by the earliest contact that comes before the source's removal.
Course simulate_course(const Places& places, const Kernel& kernel, const ParameterValues& values,
                       std::size_t index, double start,
                       const std::function<double()>& removal_delay, Random& random) {
  const std::vector<double> never(places.size(), std::nan(""));
  Course course{never, never, never};
  std::vector<double> contact(places.size(), kNoLimit);
  std::vector<std::size_t> susceptible(places.size());
  std::iota(susceptible.begin(), susceptible.end(), 0);
  contact[index] = start;

  while (!susceptible.empty()) {
    const auto next = std::ranges::min_element(susceptible, {}, [&](auto k) { return contact[k]; });
    const std::size_t house = *next;
    const double now = contact[house];
    if (now == kNoLimit) break;
    susceptible.erase(next);
    course.infected[house] = now;
    course.notified[house] =
        std::max(now + random.gamma(values[kShape], values[kRate]), std::nextafter(now, kNoLimit));
    course.removed[house] = course.notified[house] + removal_delay();
    for (const std::size_t other : susceptible) {
      const double weight = kernel.near(places, house, other) ? 1 : kernel.factor;
      const double time = now + random.exponential(values[kBeta] * weight);
      if (time < course.removed[house]) contact[other] = std::min(contact[other], time);
    }
  }
  return course;
}

}  // namespace epiweave::sinr
