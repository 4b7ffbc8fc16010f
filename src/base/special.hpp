#pragma once

#include <cmath>

namespace epiweave {

/// std::lgamma writes a global, so threads may not share it.
inline double log_gamma(double x) {
  int sign = 0;
  return ::lgamma_r(x, &sign);
}

inline double log_beta(double a, double b) {
  return log_gamma(a) + log_gamma(b) - log_gamma(a + b);
}

inline double logistic(double x) {
  return 1 / (1 + std::exp(-x));
}

inline double logit(double p) {
  return std::log(p) - std::log1p(-p);
}

/// log(1 + exp(x)), without overflow.
inline double softplus(double x) {
  return (x > 0 ? x : 0) + std::log1p(std::exp(-std::abs(x)));
}

}  // namespace epiweave
