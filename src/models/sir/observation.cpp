#include "models/sir/observation.hpp"

#include <algorithm>
#include <boost/math/special_functions/digamma.hpp>
#include <cmath>

#include "base/special.hpp"

namespace epiweave::sir {

CountTerm count_term(double count, double mean, double overdispersion) {
  // Near the Poisson limit the exact form cancels to noise, and its first-order term is exact.
  if (overdispersion * std::max({count, mean, 1.}) < 1e-6) {
    const double excess = ((count - mean) * (count - mean) - count) / 2;
    return {(count > 0 ? count * std::log(mean) : 0) - mean + overdispersion * excess,
            count / mean - 1 + overdispersion * (mean - count), excess};
  }
  using namespace boost::math::policies;
  constexpr policy<promote_double<false>, pole_error<ignore_error>, overflow_error<ignore_error>,
                   domain_error<ignore_error>>
      kQuick;
  const double size = 1 / overdispersion;
  const double spread = std::log1p(mean * overdispersion);
  const double by_size = boost::math::digamma(count + size, kQuick) -
                         boost::math::digamma(size, kQuick) - spread +
                         (mean - count) / (size + mean);
  return {log_gamma(count + size) - log_gamma(size) - size * spread +
              count * std::log(mean / (size + mean)),
          (count - mean) / (mean * (1 + mean * overdispersion)), -by_size * size * size};
}

double log_factorial(double count) {
  return log_gamma(count + 1);
}

}  // namespace epiweave::sir
