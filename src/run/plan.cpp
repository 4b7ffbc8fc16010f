#include "run/plan.hpp"

#include <algorithm>
#include <cmath>

#include "base/error.hpp"
#include "base/fields.hpp"
#include "run/streams.hpp"

namespace epiweave {

void SamplingSettings::validate() const {
  using namespace field;
  constexpr double kLongest = FitPlan::kLongest;
  SamplingSettings s = *this;
  check_fields({{"chains", "", "", whole(s.chains, 1, FitPlan::kMostChains)},
                {"warmup", "", "", whole(s.warmup, 0, kLongest)},
                {"draws", "", "", whole(s.draws, 1, kLongest)},
                {"thin", "", "", whole(s.thin, 1, kLongest)},
                {"target-ess", "", "", real(s.target_ess, 1, kLongest)},
                {"max-rhat", "", "", real(s.max_rhat)},
                {"max-draws", "", "", whole(s.max_draws, 1, kLongest)}});
  if (seed > std::uint64_t{INT64_MAX})
    reject_setting("seed", fmt::format("it must be at most {}", INT64_MAX));
  const bool target = target_ess || max_rhat;
  if (max_draws && !target) reject_setting("max-draws", "it needs --target-ess or --max-rhat");
  if (draws && target) {
    reject_setting("draws",
                   "--target-ess and --max-rhat take its place; to bound them, use --max-draws");
  }
  if (max_rhat && *max_rhat <= 1) reject_setting("max-rhat", "it must be above 1");
}

FitPlan FitPlan::of(const SamplingSettings& settings, const RunLength& usual) {
  settings.validate();
  FitPlan plan{settings.seed.value_or(kDefaultSeed), settings.chains.value_or(kUsualChains),
               settings.warmup.value_or(usual.warmup), settings.thin.value_or(usual.thin),
               settings.draws.value_or(usual.draws)};
  if (!settings.target_ess && !settings.max_rhat) return plan;
  plan.goal =
      Goal{settings.target_ess.value_or(Goal().ess), settings.max_rhat.value_or(Goal().rhat)};
  plan.draws = settings.max_draws.value_or(kUsualMaxDraws);
  return plan;
}

SamplingSettings FitPlan::settings() const {
  if (goal) return {seed, chains, warmup, {}, thin, goal->ess, goal->rhat, draws};
  return {seed, chains, warmup, draws, thin, {}, {}, {}};
}

void FitPlan::archive(Archive& archive) {
  bool has_goal = goal.has_value();
  Goal target = goal.value_or(Goal());
  archive(seed, chains, warmup, thin, draws, first_check, has_goal, target.ess, target.rhat);
  if (has_goal) goal = target;
}

std::size_t FitPlan::next_check(std::size_t kept) const {
  if (!goal) return std::max(kept, draws);
  std::size_t check = first_check;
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
