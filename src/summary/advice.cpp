// What to do next. docs/results.md lists the advice for users.

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>

#include "summary/summary.hpp"
#include "summary/words.hpp"

namespace epiweave {
namespace {

template <class Test>
bool any_estimate(const FitSummary& summary, Test test) {
  return std::ranges::any_of(summary.parameters, test, &Parameter::estimate);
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

std::string longer_warmup(const FitSummary& summary) {
  return fmt::format("--warmup {} --force", std::max<std::size_t>(4 * summary.record.warmup, 1000));
}

/// 0 if the sampler has no replica exchange.
double temperatures_of(const Tree& tree) {
  const std::vector<std::string> settings = labels_of(tree, "sampler", "setting");
  const auto values = numbers_of(tree, "sampler", "value");
  const std::size_t place = std::ranges::find(settings, "temperatures") - settings.begin();
  return place < std::min(settings.size(), values.size()) ? values[place] : 0;
}

void advise_on_modes(const FitSummary& summary, Verdict& verdict) {
  constexpr double kFirstTemperatures = 8;
  verdict.advice =
      "More draws will not join the modes, and the share of chains in each says nothing of its "
      "probability. To report each explanation apart, choose it with --fix or a narrower --prior. ";
  if (summary.agreement && !has_shocks(summary.tree)) {
    verdict.advice +=
        "On real counts, edges often form modes by standing in for shared shocks, which --config "
        "network allows for. ";
  }
  if (const double temperatures = temperatures_of(summary.tree); temperatures > 0) {
    verdict.advice +=
        "To weigh the modes, start again with replica exchange, which costs a chain for each "
        "temperature, and add temperatures until every exchange accepts 20%.";
    verdict.command =
        fmt::format("--temperatures {} --force", std::max(kFirstTemperatures, 2 * temperatures));
  } else {
    verdict.advice += "If one mode has a far lower lp, a longer warm-up may leave it.";
    verdict.command = longer_warmup(summary);
  }
  verdict.advice += " Repeat the fit command, adding:";
}

/// Whether more draws would only pile on unsettled ones, or on moves that are badly tuned.
bool lacks_warmup(const FitSummary& summary) {
  return (summary.draws >= 200 || (summary.provenance.finished && summary.record.warmup < 100)) &&
         any_estimate(summary, [&](const Estimate& found) {
           return found.stuck() || found.mixing.rhat > kFarRhat ||
                  (found.settled_late && !found.mixing.meets(summary.goal));
         });
}

void advise_more_draws(const FitSummary& summary, const std::string& resume, Verdict& verdict) {
  verdict.advice = wait_in_words(summary) + "Extend the run, which keeps the draws so far:";
  // A stop rule that has given up would add no draws.
  verdict.command =
      summary.record.has_target
          ? fmt::format("{} --draws {}", resume, std::max<std::size_t>(4 * summary.draws, 1000))
          : fmt::format("{} --target-ess {}", resume, summary.goal.ess);
}

}  // namespace

void advise(const FitSummary& summary, Verdict& verdict) {
  const std::string file = shell_word(summary.path);
  const std::string resume = "epiweave fit --resume --out " + file;
  if (verdict.converged) {
    verdict.advice = "See the results as figures:";
    verdict.command = fmt::format(
        "epiweave report {} --out {}", file,
        shell_word(std::filesystem::path(summary.path).replace_extension("html").string()));
  } else if (summary.chains == 1) {
    verdict.advice = "Start again with several chains. Repeat the fit command, adding:";
    verdict.command = "--chains 4 --force";
  } else if (verdict.separate_modes) {
    advise_on_modes(summary, verdict);
  } else if (lacks_warmup(summary) && !summary.record.may_lengthen) {
    verdict.advice =
        "The chains had not settled, so start again with a longer warm-up. If that does not help, "
        "the data may not decide between several explanations: fix a parameter or narrow its "
        "prior. Repeat the fit command, adding:";
    verdict.command = longer_warmup(summary);
  } else if (!summary.provenance.finished) {
    verdict.advice = "Go on with the run:";
    verdict.command = resume;
  } else {
    advise_more_draws(summary, resume, verdict);
  }
}

}  // namespace epiweave
