#pragma once

namespace epiweave::sir {

struct CountTerm {
  double log_probability = 0;  ///< Without the constant -log(count!).
  double by_mean = 0;
  double by_overdispersion = 0;
};

/// A count with variance mean + overdispersion * mean^2: negative binomial, and Poisson at 0.
CountTerm count_term(double count, double mean, double overdispersion);

double log_factorial(double count);

}  // namespace epiweave::sir
