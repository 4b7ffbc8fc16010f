#include "run/plan.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace epiweave {

FitPlan FitPlan::read(const Options& options, const RunLength& usual) {
  constexpr std::int64_t kLongest = 1'000'000'000;
  const auto count = [&](const char* name, std::int64_t low, std::size_t fallback) {
    return options.has(name) ? static_cast<std::size_t>(options.integer(name, low, kLongest))
                             : fallback;
  };
  FitPlan plan;
  plan.seed = options.integer("seed", 0, std::numeric_limits<std::int64_t>::max());
  plan.chains = options.integer("chains", 1, 100'000);
  plan.warmup = count("warmup", 0, usual.warmup);
  plan.thin = count("thin", 1, usual.thin);
  if (!options.has("target-ess") && !options.has("max-rhat")) {
    if (options.has("max-draws"))
      options.reject("max-draws", "it needs --target-ess or --max-rhat");
    plan.draws = count("draws", 1, usual.draws);
    return plan;
  }
  if (options.has("draws")) {
    options.reject("draws",
                   "--target-ess and --max-rhat take its place; to bound them, use --max-draws");
  }
  Goal goal;
  if (options.has("target-ess")) goal.ess = options.real("target-ess", 1, kLongest);
  if (options.has("max-rhat")) goal.rhat = options.real("max-rhat");
  if (goal.rhat <= 1) options.reject("max-rhat", "it must be above 1");
  plan.goal = goal;
  plan.draws = count("max-draws", 1, 1'000'000);
  return plan;
}

void FitPlan::write(Options& options) const {
  options.set("seed", std::to_string(seed));
  options.set("chains", std::to_string(chains));
  options.set("warmup", std::to_string(warmup));
  options.set("thin", std::to_string(thin));
  options.set(goal ? "max-draws" : "draws", std::to_string(draws));
  if (!goal) return;
  options.set("target-ess", csv_number(goal->ess));
  options.set("max-rhat", csv_number(goal->rhat));
}

std::size_t FitPlan::next_check(std::size_t kept) const {
  if (!goal) return std::max(kept, draws);
  std::size_t check = kFewestChecked;
  while (check < kept || static_cast<double>(check * chains) < goal->ess) check += check / 10;
  return std::max(kept, std::min(check, draws));
}

Monitor::Monitor(const Layout& layout, std::size_t chains)
    : monitored_(layout.monitored()), traces_(monitored_.size(), ChainDraws(chains)) {}

void Monitor::add(std::size_t chain, const Draw& draw) {
  for (std::size_t k = 0; k < monitored_.size(); ++k) {
    traces_[k][chain].push_back(draw.values[monitored_[k].second]);
  }
}

bool Monitor::meets(const Goal& goal) {
  // The quantity that failed last time will most likely fail again, which spares the others.
  for (std::size_t tried = 0; tried < traces_.size(); ++tried) {
    mixing_ = mixing(traces_[laggard_]);
    if (!mixing_.meets(goal)) return false;
    laggard_ = (laggard_ + 1) % traces_.size();
  }
  return true;
}

void Monitor::survey(const Goal& goal) {
  const std::size_t draws = traces_[laggard_].front().size();
  if (draws < 2 * surveyed_) return;
  surveyed_ = draws;
  for (std::size_t k = 0; k < traces_.size(); ++k) {
    const Mixing other = mixing(traces_[k]);
    if (other.meets(goal) || !(lengthening(other, goal) > lengthening(mixing_, goal))) continue;
    laggard_ = k;
    mixing_ = other;
  }
}

double lengthening(const Mixing& mixing, const Goal& goal) {
  return std::fmax(goal.ess / mixing.ess_bulk, (mixing.rhat - 1) / (goal.rhat - 1));
}

}  // namespace epiweave
