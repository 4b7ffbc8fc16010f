#include "diagnostics/serial_ratio.hpp"

#include <algorithm>
#include <boost/math/distributions/students_t.hpp>
#include <numbers>

namespace epiweave {

SerialEstimate serial_ratio(const std::vector<RatioTerm>& terms, std::size_t overlap) {
  RatioTerm sum;
  for (const RatioTerm& term : terms) sum = {sum.above + term.above, sum.below + term.below};
  const double ratio = sum.above / sum.below;
  if (terms.size() < 4 || !std::isfinite(ratio)) return {ratio};

  // More components shorten the interval, but faster ones understate the variance: the usual
  // compromise, and none whose period is under four overlaps.
  const auto times = static_cast<double>(terms.size());
  const double components =
      std::max(1.0, std::min(std::round(0.4 * std::cbrt(times * times)),
                             std::floor(times / (2 * static_cast<double>(overlap)))));
  double variance = 0;
  for (int j = 1; j <= components; ++j) {
    double component = 0;
    for (std::size_t t = 0; t < terms.size(); ++t) {
      component += (terms[t].above - ratio * terms[t].below) *
                   std::cos(std::numbers::pi * j * (static_cast<double>(t) + 0.5) / times);
    }
    variance += 2 * component * component / components;
  }
  const double error = std::sqrt(variance) / sum.below;
  if (!std::isfinite(error)) return {ratio};
  if (error == 0) return {ratio, ratio, ratio, ratio == 0 ? 1.0 : 0.0};
  const boost::math::students_t student(components);
  const double margin = error * quantile(student, 0.975);
  return {ratio, ratio - margin, ratio + margin, 2 * cdf(student, -std::abs(ratio) / error)};
}

}  // namespace epiweave
