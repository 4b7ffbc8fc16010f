#pragma once

// A Hawkes process with any kernel, in a population that events use up (Mohler, 4.2.2). After n
// events its rate is
//
//     (1 - n / population) * (background + reproduction * sum of the delay's density at their
//     ages).
//
// process.hpp has the quicker form for the exponential kernel without a population.

#include <span>

#include "mcmc/random.hpp"
#include "models/hawkes/process.hpp"

namespace epiweave::hawkes {

/// The time goes with the pairs of events within Delay::horizon of each other, or for the
/// exponential kernel with the events.
double general_log_likelihood(const Events& events, const Rates& rates, Rates& gradient);
std::vector<double> general_background_probabilities(const Events& events, const Rates& rates);

/// Events in (start, end), in order of time, after the sorted `past`. It stops at `most` events.
std::vector<double> simulate_after(std::span<const double> past, const Rates& rates, double start,
                                   double end, std::size_t most, Random& random);

}  // namespace epiweave::hawkes
