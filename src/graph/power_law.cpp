#include "graph/power_law.hpp"

#include <algorithm>
#include <boost/math/tools/minima.hpp>

namespace epiweave {
namespace {

constexpr double kSteepestExponent = 50;

/// The sum of (k / scale)^-exponent over k from `first` up: Hurwitz's zeta function, which Boost
/// lacks. Twelve terms are added, and the rest follows from the Euler-Maclaurin formula.
double power_tail(double exponent, double first, double scale) {
  constexpr int kTerms = 12;
  double sum = 0;
  for (int k = 0; k < kTerms; ++k) sum += std::pow((first + k) / scale, -exponent);
  const double next = first + kTerms, slope = exponent / next;
  return sum + std::pow(next / scale, -exponent) *
                   (next / (exponent - 1) + 0.5 + slope / 12 -
                    slope * (exponent + 1) * (exponent + 2) / (720 * next * next));
}

struct DegreeCount {
  double degree, nodes;
};

PowerLawFit fit_tail(const std::vector<DegreeCount>& tail, double nodes) {
  const double least = tail[0].degree;
  double mean_log = 0, mean_excess = 0;
  for (const auto& [degree, count] : tail) {
    mean_log += count * std::log(degree / least) / nodes;
    mean_excess += count * (degree - least) / nodes;
  }
  const auto loss = [&](double exponent) {
    return exponent * mean_log + std::log(power_tail(exponent, least, least));
  };
  const double exponent =
      boost::math::tools::brent_find_minima(loss, 1.001, kSteepestExponent, 26).first;
  constexpr double kStep = 5e-4;
  const double information =
      (loss(exponent + kStep) - 2 * loss(exponent) + loss(exponent - kStep)) / (kStep * kStep);
  PowerLawFit fit{exponent, 1 / std::sqrt(nodes * information), least, nodes, 0, 0};

  const double total = power_tail(exponent, least, least);
  double left = 1, mean = 0, square = 0;
  for (const auto& [degree, count] : tail) {
    const double mass = std::pow(degree / least, -exponent) / total;
    const double from_here = power_tail(exponent, degree, least) / total;
    fit.distance = std::max(fit.distance, std::abs(left - from_here));
    left -= count / nodes;
    fit.distance = std::max(fit.distance, std::abs(left - (from_here - mass)));
    const double log_ratio =
        std::log(mass) + std::log1p(mean_excess) + (degree - least) * std::log1p(1 / mean_excess);
    mean += count * log_ratio / nodes;
    square += count * log_ratio * log_ratio / nodes;
  }
  fit.vuong_z = mean * std::sqrt(nodes / (square - mean * mean));
  return fit;
}

}  // namespace

PowerLawFit fit_power_law(const std::vector<int>& counts) {
  PowerLawFit best;
  std::vector<DegreeCount> tail;
  double nodes = 0;
  for (int degree = static_cast<int>(counts.size()) - 1; degree > 0; --degree) {
    if (counts[degree] == 0) continue;
    tail.insert(tail.begin(), {static_cast<double>(degree), static_cast<double>(counts[degree])});
    nodes += counts[degree];
    if (nodes < 10 || tail.size() < 3) continue;
    const PowerLawFit fit = fit_tail(tail, nodes);
    if (fit.exponent < 0.999 * kSteepestExponent && !(fit.distance > best.distance)) best = fit;
  }
  return best;
}

}  // namespace epiweave
