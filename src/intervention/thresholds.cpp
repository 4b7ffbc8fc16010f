#include "intervention/thresholds.hpp"

#include <tbb/parallel_for.h>

#include <algorithm>
#include <boost/math/tools/toms748_solve.hpp>
#include <cmath>
#include <numeric>

namespace epiweave {
namespace {

constexpr double kRounding = 1e-10;

}  // namespace

bool ChosenRates::contains(const MatrixEntry& entry) const {
  return (entry.source == entry.target ? local : between) ||
         std::ranges::any_of(flows, [&](const Flow& flow) {
           return (flow.from == kAny || flow.from == entry.source) &&
                  (flow.to == kAny || flow.to == entry.target);
         });
}

SparseMatrix with_cut(SparseMatrix matrix, const ChosenRates& rates, double cut) {
  for (MatrixEntry& entry : matrix.entries) {
    if (rates.contains(entry)) entry.value *= 1 - cut;
  }
  return matrix;
}

bool grows(double eigenvalue) {
  return eigenvalue > 1 + kRounding;
}

double cut_to_stop_growth(const SparseMatrix& matrix, const ChosenRates& rates) {
  const auto excess = [&](double cut) {
    return dominant_eigenvalue(with_cut(matrix, rates, cut)) - 1 - kRounding;
  };
  const double uncut = excess(0);
  if (uncut <= 0) return 0;
  const double removed = excess(1);
  if (removed > 0) return HUGE_VAL;
  // The eigenvalue never rises as entries fall, so there is one crossing.
  std::uintmax_t most_steps = 200;
  const auto [low, high] = boost::math::tools::toms748_solve(
      excess, 0.0, 1.0, uncut, removed, [](double a, double b) { return b - a < 1e-9; },
      most_steps);
  return (low + high) / 2;
}

double steps_to_extinction(const SparseMatrix& matrix, std::vector<double> state) {
  if (dominant_eigenvalue(matrix) >= 1 - kRounding) return HUGE_VAL;
  int extinct_from = 0;
  for (int step = 0; step <= kLongestDecline; ++step) {
    const double total = std::accumulate(state.begin(), state.end(), 0.0);
    if (total >= 1) extinct_from = step + 1;
    std::vector<double> next = matrix.times(state);
    // A total below 1 can recover, as when a fraction of an adult lays many eggs. It cannot once
    // no state rises, since the matrix has no negative entry.
    if (total < 1e-100 || (total < 1 && std::ranges::equal(next, state, std::less_equal{}))) break;
    state = std::move(next);
  }
  return extinct_from > kLongestDecline ? HUGE_VAL : extinct_from;
}

CutOutcome assess_cut(std::span<const SparseMatrix> draws,
                      std::span<const std::vector<double>> states, const ChosenRates& rates,
                      double cut) {
  const std::vector<double> blank(draws.size());
  CutOutcome outcome{blank, blank, blank};
  tbb::parallel_for(std::size_t{0}, draws.size(), [&](std::size_t k) {
    const SparseMatrix after = with_cut(draws[k], rates, cut);
    outcome.needed[k] = cut_to_stop_growth(draws[k], rates);
    outcome.growth[k] = dominant_eigenvalue(after);
    outcome.extinction[k] = steps_to_extinction(after, states[k]);
  });
  return outcome;
}

}  // namespace epiweave
