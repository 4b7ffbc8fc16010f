// The rules of the verdict. docs/results.md states them for users.

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>

#include "summary/summary.hpp"
#include "summary/words.hpp"

namespace epiweave {
namespace {

/// With fewer draws in a chain, R-hat and ESS are too noisy to vouch for anything.
constexpr std::size_t kTrustedDraws = 20;
/// Below this, the ends of a 95% interval rest on a handful of independent draws.
constexpr double kTrustedTailEss = 100;
/// One chain then calls an edge likely that another calls unlikely.
constexpr double kContradictingGap = 0.5;
constexpr double kAgreeingCorrelation = 0.9;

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

/// A count may rightly rest at one value in some chains; a continuous quantity may not.
bool is_stuck(const Estimate& found) {
  return found.mixing.stuck || (!found.whole_numbers && !found.mixing.still_chains.empty());
}

/// Rounds away from the limit, so that a failing figure never looks as if it met it.
std::string rhat_text(double value) {
  return decimals(std::ceil(value * 1000) / 1000, 3);
}

void check_mixing(const FitSummary& summary, Verdict& verdict) {
  const Goal& goal = summary.goal;
  if (const Selection stuck = parameters_where(summary, is_stuck); !stuck.empty()) {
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
    return !is_stuck(found) && found.mixing.rhat > goal.rhat;
  });
  std::ranges::stable_sort(apart, std::greater<>(),
                           [](const Parameter* p) { return p->estimate.mixing.rhat; });
  if (!apart.empty()) {
    verdict.problems.push_back(
        fmt::format("The chains do not yet agree on {}: R-hat reaches {} and should be at most {}.",
                    names_of(apart), rhat_text(apart[0]->estimate.mixing.rhat), goal.rhat));
  }

  Selection scarce = parameters_where(summary, [&](const Estimate& found) {
    return !is_stuck(found) && found.mixing.ess_bulk < goal.ess;
  });
  std::ranges::stable_sort(scarce, {},
                           [](const Parameter* p) { return p->estimate.mixing.ess_bulk; });
  if (!scarce.empty()) {
    verdict.problems.push_back(fmt::format(
        "There are too few effective draws of {}: bulk ESS falls to {} and should be at least {}.",
        names_of(scarce), std::floor(scarce[0]->estimate.mixing.ess_bulk), goal.ess));
  }
}

void check_edges(const FitSummary& summary, Verdict& verdict) {
  if (!summary.agreement || summary.agreement->disputed == 0) return;
  const EdgeAgreement& agreement = *summary.agreement;
  // Correlation alone will not do: where all pairs are equally likely, only noise is left to
  // correlate. So it counts only if some probabilities are also far apart.
  const bool disagree = agreement.largest_difference > kContradictingGap ||
                        agreement.correlation < kAgreeingCorrelation;
  const std::string facts =
      fmt::format("for {}, their probabilities differ by more than {} (at most by {})",
                  counted(agreement.disputed, "pair"), EdgeAgreement::kDisputedGap,
                  decimals(agreement.largest_difference, 2));
  if (disagree) {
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

/// Says how long the goal may take to reach, if that is long. ESS grows in step with the draws.
std::string wait_in_words(const FitSummary& summary) {
  double fewest = summary.goal.ess;
  for (const Parameter& parameter : summary.parameters) {
    fewest = std::fmin(fewest, parameter.estimate.mixing.ess_bulk);
  }
  const double seconds = summary.record.sampling_seconds * (summary.goal.ess / fewest - 1);
  if (seconds < 120) return "";
  return fmt::format(
      "At this pace, enough effective draws would take roughly {} more; --max-time sets a limit. ",
      duration_text(seconds));
}

void advise(const FitSummary& summary, Verdict& verdict) {
  const std::string file = shell_word(summary.path);
  const std::string resume = "epiweave fit --resume --out " + file;
  const auto any = [&](auto test) { return !parameters_where(summary, test).empty(); };
  if (verdict.converged) {
    verdict.advice = "See the results as figures:";
    verdict.command = fmt::format(
        "epiweave report {} --out {}", file,
        shell_word(std::filesystem::path(summary.path).replace_extension("html").string()));
  } else if (summary.chains == 1) {
    verdict.advice = "Start again with several chains. Repeat the fit command, adding:";
    verdict.command = "--chains 4 --force";
  } else if (!summary.provenance.finished) {
    verdict.advice = "Go on with the run:";
    verdict.command = resume;
  } else if ((summary.draws >= 200 || summary.record.warmup < 100) &&
             any([](const Estimate& found) {
               return is_stuck(found) || found.mixing.rhat > 1.5;
             })) {
    // More draws would keep the unsettled ones, and could not retune the moves.
    verdict.advice =
        "The chains are far apart, so start again with a longer warm-up. If that does not help, "
        "the data may not decide between several explanations: fix a parameter or narrow its "
        "prior. Repeat the fit command, adding:";
    verdict.command =
        fmt::format("--warmup {} --force", std::max<std::size_t>(4 * summary.record.warmup, 1000));
  } else {
    verdict.advice = wait_in_words(summary) + "Extend the run, which keeps the draws so far:";
    const bool goal_met = !any([&](const Estimate& e) { return !e.mixing.meets(summary.goal); });
    // A stop rule that is already met, or that ran into its limit, would add no draws.
    verdict.command =
        goal_met || summary.provenance.options.has("target-ess")
            ? fmt::format("{} --draws {}", resume, std::max<std::size_t>(4 * summary.draws, 1000))
            : fmt::format("{} --target-ess {}", resume, summary.goal.ess);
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
    check_mixing(summary, verdict);
    check_edges(summary, verdict);
  }
  if (summary.chains == 1) {
    verdict.problems.emplace_back(
        "One chain cannot show convergence: it has no other to be compared with.");
  }
  verdict.converged = verdict.problems.empty();
  if (verdict.converged) add_cautions(summary, verdict);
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
