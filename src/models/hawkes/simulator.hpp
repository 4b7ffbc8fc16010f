#pragma once

#include "mcmc/random.hpp"
#include "models/hawkes/process.hpp"

namespace epiweave::hawkes {

/// The most events that a simulation may hold.
inline constexpr std::size_t kMostEvents = 20'000'000;

/// Events in (start, end), after a past of the given Memory::weight. It stops at `most` events.
/// The draw is exact, and in order of time.
std::vector<double> simulate_times(const Rates& rates, double start, double end, double weight,
                                   std::size_t most, Random& random);

/// The same without a past, for any kernel and population.
std::vector<double> simulate_window(const Rates& rates, double start, double end, std::size_t most,
                                    Random& random);

}  // namespace epiweave::hawkes
