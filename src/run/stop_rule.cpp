#include "run/stop_rule.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "diagnostics/obstacles.hpp"

namespace epiweave {
namespace {

/// With no length given, a fit makes at most this many times the model's usual draws.
constexpr std::size_t kMostUsualLengths = 20;
/// Chains that start in the posterior cannot pass by a lucky drift, so they are checked sooner.
constexpr std::size_t kFewestCheckedWarm = 40;
/// A run that falls short asks why at this many draws, and whenever they have doubled.
constexpr std::size_t kFirstReview = 250;
constexpr std::size_t kMostLengthenings = 3;

}  // namespace

FitPlan plan_of_fit(const SamplingSettings& settings, const RunLength& usual) {
  FitPlan plan = FitPlan::of(settings, usual);
  // One chain cannot show convergence.
  if (settings.draws || plan.goal || plan.chains == 1) return plan;
  plan.goal = Goal();
  plan.draws = kMostUsualLengths * usual.draws;
  if (settings.start_from.empty()) plan.first_check = std::max(plan.first_check, usual.draws);
  return plan;
}

/// What stands between the monitored quantities and the goal. Names are of the first one found.
struct StopRule::Survey {
  /// How many times as many draws the goal takes: as they are, and at the pace of the later half.
  double factor = 0, later_factor = 0;
  std::string far, settled_late, in_modes, stuck;
};

StopRule::StopRule(const Layout& layout, const FitPlan& plan, const StopPolicy& policy,
                   std::size_t lengthenings)
    : plan_(plan),
      policy_(policy),
      lengthenings_(lengthenings),
      monitor_(plan.goal ? layout : Layout{}, plan.chains) {
  // A longer warm-up begins at dispersed starts again.
  if (lengthenings > 0) policy_.started_warm = false;
  if (policy_.started_warm) plan_.first_check = kFewestCheckedWarm;
  if (plan.goal && policy.watches_edges && !layout.set_group.empty())
    edges_.emplace(plan.chains, layout.set_universe);
  expected_draws_ = plan_.next_check(0);
}

std::size_t StopRule::next_check(std::size_t kept) const {
  const std::size_t check = plan_.next_check(kept);
  std::size_t review = kFirstReview;
  while (review < kept) review *= 2;
  return plan_.goal && review < plan_.first_check ? std::min(review, check) : check;
}

bool StopRule::reviews(std::size_t kept) const {
  for (std::size_t review = kFirstReview; review <= kept; review *= 2) {
    if (next_check(review) == kept) return true;
  }
  return false;
}

void StopRule::add(std::size_t chain, const Draw& draw) {
  monitor_.add(chain, draw);
  if (edges_) edges_->add(chain, draw.members);
}

bool StopRule::falls_short(std::size_t kept) {
  if (!plan_.goal) return false;
  if (monitor_.meets(*plan_.goal)) {
    const EdgeAgreement agreement = edges_ ? edges_->agreement(kept) : EdgeAgreement();
    shortfall_ = agreement.fails() ? fmt::format("chains differ by {:.2f} on an edge",
                                                 agreement.largest_difference)
                                   : "";
    return agreement.fails();
  }
  monitor_.survey(*plan_.goal);
  const Mixing& worst = monitor_.laggard_mixing();
  shortfall_ = fmt::format("{} has ESS {:.0f}, R-hat {:.3f}", monitor_.laggard(), worst.ess_bulk,
                           worst.rhat);
  const double needed = static_cast<double>(kept) * lengthening(worst, *plan_.goal);
  expected_draws_ =
      std::max(plan_.next_check(0),
               static_cast<std::size_t>(std::fmin(needed, static_cast<double>(plan_.draws))));
  return true;
}

Decision StopRule::decide(std::size_t kept) {
  using enum Decision::Kind;
  if (!falls_short(kept)) return {kept < plan_.next_check(0) ? kGoOn : kDone};
  if (kept >= plan_.draws)
    return {kGiveUp, fmt::format("within --max-draws {}: {}", plan_.draws, shortfall_)};
  if (!(policy_.may_lengthen || policy_.may_give_up) || !reviews(kept)) return {};
  const Survey found = survey();
  if (const auto decision = longer_warmup(kept, found)) return *decision;
  return hopeless(kept, found).value_or(Decision());
}

StopRule::Survey StopRule::survey() const {
  Survey found;
  for (std::size_t k = 0; k < monitor_.size(); ++k) {
    const ChainDraws& trace = monitor_.trace(k);
    const Mixing all = mixing(trace);
    if (all.meets(*plan_.goal)) continue;
    const Mixing later = mixing(later_half(trace));
    found.factor = std::fmax(found.factor, lengthening(all, *plan_.goal));
    found.later_factor = std::fmax(found.later_factor, lengthening(later, *plan_.goal));
    const auto mark = [&](std::string& name, bool applies) {
      if (applies && name.empty()) name = monitor_.name(k);
    };
    mark(found.far, all.stuck || all.rhat > kFarRhat);
    mark(found.settled_late, settled_late(all, later));
    mark(found.in_modes, !all.stuck && separate_modes(trace));
    mark(found.stuck, all.stuck);
  }
  return found;
}

std::optional<Decision> StopRule::longer_warmup(std::size_t kept, const Survey& found) const {
  if (!policy_.may_lengthen || lengthenings_ >= kMostLengthenings || 2 * kept > plan_.draws)
    return std::nullopt;
  const std::size_t warmup = std::max(2 * plan_.steps_for(kept), policy_.usual.warmup);
  const auto because = [&](std::string reason) {
    return Decision{Decision::Kind::kLengthen, std::move(reason), warmup};
  };
  // In steps: what the goal takes by going on, and what it would take after the longer warm-up.
  const auto sampled = static_cast<double>(kept * plan_.thin);
  const double going_on = sampled * (found.factor - 1);
  const double afresh = static_cast<double>(warmup) + sampled / 2 * found.later_factor;
  // What a fixed number of early draws does to R-hat and ESS falls with the square of the length.
  const double diluting = std::fmin(going_on, sampled * (1.5 * std::sqrt(found.factor) - 1));
  if (!found.settled_late.empty() && diluting > afresh)
    return because(
        fmt::format("the early draws of {} are unlike the later ones", found.settled_late));

  // Slower annealing may lead all chains to one mode, but it gets one try.
  if (!found.in_modes.empty()) {
    if (lengthenings_ > 0) return std::nullopt;
    return because(fmt::format("the chains keep to different values of {}", found.in_modes));
  }
  // Chains that only mix slowly are far apart at first too, and would gain nothing.
  if (!found.far.empty() && kept * plan_.thin >= (lengthenings_ == 0 ? 2 : 1) * plan_.warmup)
    return because(fmt::format("the chains are still far apart in {}", found.far));
  if (!policy_.started_warm && 2 * plan_.warmup < policy_.usual.warmup &&
      going_on > 2 * (static_cast<double>(warmup) + sampled))
    return because("the chains mix slowly after so short a warm-up");
  return std::nullopt;
}

std::optional<Decision> StopRule::hopeless(std::size_t kept, const Survey& found) const {
  if (!policy_.may_give_up || kept < kDrawsToTradeModes) return std::nullopt;
  const auto because = [&](const std::string& reason) {
    return Decision{Decision::Kind::kGiveUp, fmt::format("in {} draws: {}", kept, reason)};
  };
  if (!found.stuck.empty()) return because(fmt::format("no chain ever moves {}", found.stuck));
  if (!found.in_modes.empty())
    return because(fmt::format("the chains sit in separate modes of {}", found.in_modes));
  if (edges_ && edges_->agreement(kept).opposed())
    return because("the chains sit in separate modes of the graph");
  // The estimate is rough, so it must be well out of reach.
  const double needed = static_cast<double>(kept) * found.factor;
  if (kept >= plan_.first_check && needed > 2 * static_cast<double>(plan_.draws)) {
    return because(fmt::format("at this pace it would take about {:.0f} a chain", needed));
  }
  return std::nullopt;
}

}  // namespace epiweave
