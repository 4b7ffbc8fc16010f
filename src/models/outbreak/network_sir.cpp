#include "models/outbreak/network_sir.hpp"

#include <algorithm>
#include <functional>
#include <queue>

#include "graph/statistics.hpp"

namespace epiweave {
namespace {

/// An exponential wait, as a whole number of steps if there are steps: that is the geometric wait
/// of a trial in each step.
double wait_in_ticks(const NetworkSir& model, double wait) {
  return model.time_step > 0 ? std::max(std::ceil(wait / model.time_step), 1.0) : wait;
}

double tick_length(const NetworkSir& model) {
  return model.time_step > 0 ? model.time_step : 1;
}

}  // namespace

// Draws each case's infectious period and its wait to infect each neighbour, and follows the
// earliest arrivals. The law is that of stepping every node, at a cost that the step does not set.
OutbreakRun NetworkSir::simulate(Random& random) const {
  // At the same tick recoveries come first, so that the peak counts what holds after the step.
  enum class Change : std::uint8_t { kRecovery, kInfection };
  using Event = std::tuple<double, Change, int>;
  std::priority_queue<Event, std::vector<Event>, std::greater<>> events;
  std::vector<bool> infected(graph.nodes());

  std::vector<bool> chosen(graph.nodes());
  const auto start_at = [&](int node) {
    if (!chosen[node]) events.emplace(0.0, Change::kInfection, node);
    chosen[node] = true;
  };
  for (const int node : starts) start_at(node);
  while (starts.empty() && std::ssize(events) < initial) {
    start_at(static_cast<int>(random.below(graph.nodes())));
  }
  const auto first_cases = static_cast<double>(events.size());

  const double tick = tick_length(*this), last_tick = end_time / tick * (1 + 1e-12);
  OutbreakRun run;
  double infectious = 0;
  while (!events.empty() && std::get<0>(events.top()) <= last_tick) {
    const auto [now, change, node] = events.top();
    events.pop();
    if (change == Change::kRecovery) {
      --infectious;
      run.duration = now * tick;
      continue;
    }
    if (infected[node]) continue;
    infected[node] = true;
    ++run.size;
    if (++infectious > run.peak) {
      run.peak = infectious;
      run.peak_time = now * tick;
    }
    const double period = wait_in_ticks(*this, random.exponential(gamma));
    events.emplace(now + period, Change::kRecovery, node);
    for (const int other : graph.neighbours(node)) {
      if (infected[other]) continue;
      const double wait = wait_in_ticks(*this, random.exponential(beta));
      if (wait <= period) events.emplace(now + wait, Change::kInfection, other);
    }
  }
  run.finished = infectious == 0;
  if (!run.finished) run.duration = end_time;
  run.extinct = run.finished && run.size - first_cases < major_share * graph.nodes();
  return run;
}

OutbreakTheory NetworkSir::theory() const {
  // A case's neighbours share its infectious period, so average over that by its quantiles.
  constexpr int kQuantiles = 2000;
  std::vector<double> transmissions;
  double mean_transmission = 0;
  for (int k = 0; k < kQuantiles; ++k) {
    const double period = wait_in_ticks(*this, -std::log((k + 0.5) / kQuantiles) / gamma);
    transmissions.push_back(-std::expm1(-beta * period * tick_length(*this)));
    mean_transmission += transmissions.back() / kQuantiles;
  }
  // The chance that nothing lasting comes of a case with `onward` neighbours to infect.
  const auto fizzles = [&](int onward, double each_fizzles) {
    double sum = 0;
    for (const double chance : transmissions)
      sum += std::pow(1 - chance * (1 - each_fizzles), onward);
    return sum / kQuantiles;
  };

  const std::vector<int> counts = count_degrees(graph);
  const double ends = 2 * static_cast<double>(graph.edge_count());
  // The mean of `value` at a node that was reached along an edge.
  const auto along_edge = [&](const auto& value) {
    double mean = 0;
    for (int degree = 1; degree < std::ssize(counts); ++degree) {
      if (counts[degree] > 0) mean += counts[degree] / ends * degree * value(degree - 1);
    }
    return mean;
  };
  OutbreakTheory theory{.r0 = mean_transmission * along_edge([](int onward) { return onward; })};
  if (!starts.empty() || std::isfinite(end_time)) return theory;

  const auto generating = [&](double s) {
    return along_edge([&](int onward) { return fizzles(onward, s); });
  };
  const double root = theory.r0 > 1 ? extinction_root(generating) : 1;
  double first = 0;
  for (int degree = 0; degree < std::ssize(counts); ++degree) {
    if (counts[degree] > 0) first += counts[degree] * fizzles(degree, root);
  }
  theory.extinction = std::pow(first / graph.nodes(), initial);
  return theory;
}

}  // namespace epiweave
