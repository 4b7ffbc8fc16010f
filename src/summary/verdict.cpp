// The rules of the verdict. docs/results.md states them for users.

#include <fmt/format.h>

#include <algorithm>
#include <functional>

#include "summary/summary.hpp"
#include "summary/words.hpp"

namespace epiweave {
namespace {

/// With fewer draws in a chain, R-hat and ESS are too noisy to vouch for anything.
constexpr std::size_t kTrustedDraws = 20;
/// Below this, the ends of a 95% interval rest on a handful of independent draws.
constexpr double kTrustedTailEss = 100;

using Selection = std::vector<const Parameter*>;

template <class Test>
Selection parameters_where(const FitSummary& summary, Test test) {
  Selection chosen;
  for (const Parameter& parameter : summary.parameters) {
    if (test(parameter.estimate)) chosen.push_back(&parameter);
  }
  return chosen;
}

std::string names_of(const Selection& chosen) {
  std::vector<std::string> names;
  for (const Parameter* parameter : chosen) names.push_back(parameter->name);
  return listed(names);
}

/// Rounds away from the limit, so that a failing figure never looks as if it met it.
std::string rhat_text(double value) {
  return decimals(std::ceil(value * 1000) / 1000, 3);
}

void check_mixing(const FitSummary& summary, Verdict& verdict) {
  const Goal& goal = summary.goal;
  if (const Selection stuck = parameters_where(summary, std::mem_fn(&Estimate::stuck));
      !stuck.empty()) {
    verdict.problems.push_back(fmt::format(
        "Chains are stuck: {} never moved in {} of {}.", names_of(stuck),
        stuck[0]->estimate.mixing.still_chains.size(), counted(summary.chains, "chain")));
  }
  const Selection undefined = parameters_where(summary, [](const Estimate& found) {
    return !found.mixing.constant && std::isunordered(found.mixing.rhat, found.mixing.ess_bulk);
  });
  if (!undefined.empty()) {
    verdict.problems.push_back(
        fmt::format("R-hat cannot be computed for {}: draws are not finite or hardly ever change.",
                    names_of(undefined)));
  }

  Selection apart = parameters_where(summary, [&](const Estimate& found) {
    return !found.stuck() && found.mixing.rhat > goal.rhat;
  });
  std::ranges::stable_sort(apart, std::greater<>(),
                           [](const Parameter* p) { return p->estimate.mixing.rhat; });
  if (!apart.empty()) {
    verdict.problems.push_back(
        fmt::format("The chains do not yet agree on {}: R-hat reaches {} and should be at most {}.",
                    names_of(apart), rhat_text(apart[0]->estimate.mixing.rhat), goal.rhat));
  }

  Selection scarce = parameters_where(summary, [&](const Estimate& found) {
    return !found.stuck() && found.mixing.ess_bulk < goal.ess;
  });
  std::ranges::stable_sort(scarce, {},
                           [](const Parameter* p) { return p->estimate.mixing.ess_bulk; });
  if (!scarce.empty()) {
    verdict.problems.push_back(fmt::format(
        "There are too few effective draws of {}: bulk ESS falls to {} and should be at least {}.",
        names_of(scarce), std::floor(scarce[0]->estimate.mixing.ess_bulk), goal.ess));
  }
}

/// Why the chains disagree, where the draws show it.
void check_obstacles(const FitSummary& summary, Verdict& verdict) {
  Selection split = parameters_where(summary, [&](const Estimate& found) {
    return found.modes && !found.stuck() && !found.mixing.meets(summary.goal);
  });
  if (!split.empty()) {
    std::ranges::stable_sort(split, std::greater<>(),
                             [](const Parameter* p) { return p->estimate.mixing.rhat; });
    const Modes& modes = *split[0]->estimate.modes;
    std::vector<std::string> few;
    few.reserve(modes.few.size());
    for (const std::size_t chain : modes.few) few.push_back(std::to_string(chain));
    verdict.separate_modes = true;
    verdict.problems.push_back(
        fmt::format("The chains sit in separate modes of {}: {} stays near {} in {} {}, and near "
                    "{} in the rest.",
                    names_of(split), split[0]->name, rounded(modes.few_mean, 5),
                    few.size() > 1 ? "chains" : "chain", listed(few), rounded(modes.rest_mean, 5)));
  }
  const Selection late = parameters_where(summary, [&](const Estimate& found) {
    return found.settled_late && !found.mixing.meets(summary.goal);
  });
  if (!late.empty()) {
    verdict.problems.push_back(fmt::format(
        "Warm-up was too short: the early draws of {} are unlike the later ones.", names_of(late)));
  }
}

void check_edges(const FitSummary& summary, Verdict& verdict) {
  if (!summary.agreement || summary.agreement->disputed == 0) return;
  const EdgeAgreement& agreement = *summary.agreement;
  const std::string facts =
      fmt::format("for {}, their probabilities differ by more than {} (at most by {})",
                  counted(agreement.disputed, "pair"), EdgeAgreement::kDisputedGap,
                  decimals(agreement.largest_difference, 2));
  if (agreement.opposed() && summary.draws >= kDrawsToTradeModes) {
    verdict.separate_modes = true;
    verdict.problems.push_back(fmt::format(
        "The chains sit in separate modes of the graph, and disagree on the edges: {}.", facts));
  } else if (agreement.fails()) {
    verdict.problems.push_back(fmt::format("The chains disagree on the edges: {}.", facts));
  } else {
    verdict.cautions.push_back(
        fmt::format("The chains agree on the network as a whole, but {}.", facts));
  }
}

/// What a fit that passed could still hide.
void add_cautions(const FitSummary& summary, Verdict& verdict) {
  const Goal usual;
  const Selection lax =
      parameters_where(summary, [&](const Estimate& found) { return !found.mixing.meets(usual); });
  if (!lax.empty()) {
    verdict.cautions.push_back(
        fmt::format("This run set its own goal. The usual one, R-hat at most {} and bulk ESS at "
                    "least {}, is not met for {}.",
                    usual.rhat, usual.ess, names_of(lax)));
  }
  const Selection tails = parameters_where(
      summary, [](const Estimate& found) { return found.ess_tail < kTrustedTailEss; });
  if (!tails.empty()) {
    verdict.cautions.push_back(
        fmt::format("The interval ends of {} are rough: tail ESS is below {}.", names_of(tails),
                    kTrustedTailEss));
  }
  const Selection constants =
      parameters_where(summary, [](const Estimate& found) { return found.mixing.constant; });
  if (!constants.empty()) {
    verdict.cautions.push_back(fmt::format(
        "Every draw of every chain gives the same {}, so there is no R-hat.", names_of(constants)));
  }
}

}  // namespace

Verdict judge(const FitSummary& summary) {
  Verdict verdict;
  const FitRecord& record = summary.record;
  if (summary.draws == 0) {
    verdict.problems.push_back(
        record.steps < record.warmup
            ? fmt::format("The run is still in warm-up, at step {} of {}, and has no draws.",
                          record.steps, record.warmup)
            : "The run stopped before its first draw.");
  } else if (summary.draws < kTrustedDraws) {
    verdict.problems.push_back(fmt::format("With {} per chain, the run is too short to judge.",
                                           counted(summary.draws, "draw")));
  } else {
    check_obstacles(summary, verdict);
    check_mixing(summary, verdict);
    check_edges(summary, verdict);
  }
  if (summary.chains == 1) {
    verdict.problems.emplace_back(
        "One chain cannot show convergence: it has no other to be compared with.");
  }
  verdict.converged = verdict.problems.empty();
  if (verdict.converged) add_cautions(summary, verdict);
  if (record.lengthenings > 0) {
    verdict.cautions.push_back(
        fmt::format("After {} warm-up steps the chains did not agree, so the run started again "
                    "with {}. If they had found different modes, this fit may have missed one.",
                    record.first_warmup, record.warmup));
  }
  if (!summary.provenance.finished && summary.draws > 0) {
    verdict.cautions.push_back(
        fmt::format("The run stopped early, or is still going. This covers its first {} per chain.",
                    counted(summary.draws, "draw")));
  }
  verdict.headline =
      verdict.converged
          ? fmt::format(
                "Converged. The {} chains agree (R-hat at most {}) and give at least {} "
                "effective draws of every quantity that varies.",
                summary.chains, summary.goal.rhat, summary.goal.ess)
      : summary.draws == 0 ? "Not converged. There are no estimates yet."
                           : "Not converged. Do not rely on these estimates yet.";
  advise(summary, verdict);
  return verdict;
}

}  // namespace epiweave
