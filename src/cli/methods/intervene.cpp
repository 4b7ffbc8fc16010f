#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>
#include <numeric>

#include "base/error.hpp"
#include "base/text.hpp"
#include "cli/command.hpp"
#include "cli/methods/intervene_text.hpp"
#include "cli/methods/spread_source.hpp"
#include "diagnostics/intervals.hpp"
#include "input/unit_index.hpp"
#include "intervention/feedback.hpp"
#include "intervention/targeting.hpp"
#include "intervention/testing.hpp"
#include "intervention/thresholds.hpp"

namespace epiweave {
namespace {

/// The median and central 95% interval, or the only value. These are order statistics, since a
/// value may be infinite.
Findings over_draws(std::vector<double> values) {
  if (values.size() == 1) return values[0];
  std::erase_if(values, [](double value) { return std::isnan(value); });
  std::ranges::sort(values);
  const auto at = [&](double level) {
    const double last = static_cast<double>(values.size()) - 1;
    return values.empty() ? NAN : values[std::lround(level * last)];
  };
  return {{"median", at(0.5)}, {"low", at(0.025)}, {"high", at(0.975)}};
}

/// The same with the mean, for the outcomes of simulations.
Findings over_replicates(std::vector<double> values) {
  std::erase_if(values, [](double value) { return !std::isfinite(value); });
  if (values.size() < 2) return NAN;
  Findings found = over_draws(values);
  found["mean"] = sample_mean(values);
  return found;
}

template <class Predicate>
double share_of(const std::vector<double>& values, Predicate holds) {
  return static_cast<double>(std::ranges::count_if(values, holds)) /
         static_cast<double>(values.size());
}

std::size_t replicates_of(const Options& options) {
  return options.integer("replicates", 2, 100'000);
}

ChosenRates::Flow parse_flow(const std::string& word, const UnitIndex& index,
                             const Options& options) {
  std::string fault = fmt::format("'{}' is not all, local, between or FROM:TO", word);
  const auto place = [&](const std::string& label) -> std::optional<int> {
    if (label == "*") return ChosenRates::kAny;
    if (const std::optional<std::size_t> found = index.find(label)) return static_cast<int>(*found);
    fault = index.explain(label, "the input");
    return std::nullopt;
  };
  // An id may hold a colon itself.
  for (auto colon = word.find(':'); colon != std::string::npos; colon = word.find(':', colon + 1)) {
    const std::optional<int> from = place(word.substr(0, colon)),
                             to = place(word.substr(colon + 1));
    if (from && to) return {*from, *to};
  }
  options.reject("rates", fault);
}

ChosenRates parse_rates(const std::string& words, const SpreadSource& source,
                        const Options& options) {
  const UnitIndex index(source.places);
  ChosenRates rates;
  for (const std::string& word : split(words, ',')) {
    if (word == "all" || word == "local" || word == "between") {
      rates.local = rates.local || word != "between";
      rates.between = rates.between || word != "local";
    } else {
      rates.flows.push_back(parse_flow(word, index, options));
    }
  }
  return rates;
}

/// What a single rate must fall to. Null for several, or where there is no such value.
Findings critical_value(const SpreadSource& source, const ChosenRates& rates, double needed) {
  if (source.matrices.size() > 1 || needed == 0 || std::isinf(needed)) return nullptr;
  std::vector<MatrixEntry> chosen = source.matrices[0].entries;
  std::erase_if(chosen, [&](const MatrixEntry& entry) { return !rates.contains(entry); });
  return chosen.size() == 1 ? Findings(chosen[0].value * (1 - needed)) : Findings();
}

void add_cuts(const SpreadSource& source, const Options& options, Findings& found) {
  std::vector<std::string> scenarios = options.list("rates");
  if (scenarios.empty()) scenarios = {"all", "local", "between"};
  const double cut = options.has("cut") ? options.real("cut", 0, 1) : 0;
  const CutOutcome uncut = assess_cut(source.matrices, source.states, {}, 0);
  found["growth_rate"] = over_draws(uncut.growth);
  found["probability_of_growth"] = share_of(uncut.growth, grows);
  found["steps_to_extinction"] = over_draws(uncut.extinction);
  if (options.has("cut")) found["cut"] = cut;
  for (const std::string& words : scenarios) {
    const ChosenRates rates = parse_rates(words, source, options);
    const CutOutcome outcome = assess_cut(source.matrices, source.states, rates, cut);
    Findings row{
        {"rates", words},
        {"needed", over_draws(outcome.needed)},
        {"probability_possible", share_of(outcome.needed, [](double x) { return x <= 1; })}};
    if (Findings value = critical_value(source, rates, outcome.needed[0]); !value.is_null()) {
      row["critical_value"] = std::move(value);
    }
    if (options.has("cut")) {
      row["growth_rate"] = over_draws(outcome.growth);
      row["steps_to_extinction"] = over_draws(outcome.extinction);
    }
    found["cuts"].push_back(std::move(row));
  }
}

void add_targeting(const SpreadSource& source, const Options& options, Findings& found) {
  const auto size = std::ssize(source.places);
  // The states of a matrix are seldom places, so that takes the user's word.
  const std::int64_t unasked = source.kind == "matrix" ? 0 : std::min<std::int64_t>(5, size / 2);
  const auto count = options.has("places") ? options.integer("places", 0, size) : unasked;
  if (count == 0) return;
  for (const auto& [name, kind] : {std::pair("vaccinate", PlaceAction::Kind::kVaccinate),
                                   std::pair("close", PlaceAction::Kind::kClose)}) {
    Random random = seeded_stream(options);
    const TargetingOutcome outcome =
        target_places(source.matrices, {kind, options.real("effect", 0, 1)},
                      static_cast<int>(count), replicates_of(options), random);
    Findings best;
    for (std::size_t k = 0; k < outcome.places.size(); ++k) {
      best.push_back(
          {{"id", source.places[outcome.places[k]]}, {"growth_rate", over_draws(outcome.best[k])}});
    }
    found[name] = {{"best", best},
                   {"most_linked", over_draws(outcome.most_linked)},
                   {"random", over_draws(outcome.random)},
                   {"random_worse", outcome.random_worse}};
  }
}

Findings testing_findings(const SpreadSource& source, const Options& options) {
  TestingSettings settings;
  settings.tests = static_cast<int>(options.integer("tests", 1, 1'000'000'000));
  settings.batch = options.has("batch")
                       ? static_cast<int>(options.integer("batch", 1, 1'000'000'000))
                       : std::max(10, (settings.tests + 9) / 10);
  settings.days = static_cast<int>(options.integer("days", 1, 100'000));
  settings.epsilon = options.real("epsilon", 0, 1);
  settings.replicates = replicates_of(options);
  const std::size_t places = source.places.size();
  if (std::ceil(1.0 * settings.tests / settings.batch) * settings.days *
          static_cast<double>(places * settings.replicates) >
      1e10) {
    fail_input("batches times days times places times replicates is past 1e10: raise --batch");
  }
  std::vector<std::pair<const char*, TestingPolicy>> policies{
      {"random", TestingPolicy::kRandom},
      {"epsilon_greedy", TestingPolicy::kEpsilonGreedy},
      {"thompson", TestingPolicy::kThompson}};
  if (source.prevalence.size() > 1) policies.emplace_back("posterior", TestingPolicy::kPosterior);
  policies.emplace_back("oracle", TestingPolicy::kOracle);

  std::vector<std::pair<double, Findings>> rows;
  for (std::size_t k = 0; k < places; ++k) {
    std::vector<double> draws;
    draws.reserve(source.prevalence.size());
    for (const std::vector<double>& draw : source.prevalence) draws.push_back(draw[k]);
    rows.emplace_back(sample_mean(draws),
                      Findings{{"id", source.places[k]}, {"prevalence", over_draws(draws)}});
  }
  Findings found{{"tests", settings.tests}, {"batch", settings.batch}, {"days", settings.days}};
  for (const auto& [name, policy] : policies) {
    Random random = seeded_stream(options);
    const TestingOutcome outcome = simulate_testing(source.prevalence, policy, settings, random);
    found["found"][name] = over_replicates(outcome.found);
    for (std::size_t k = 0; k < places; ++k) rows[k].second["share"][name] = outcome.share[k];
  }
  std::ranges::stable_sort(rows, std::greater{}, &std::pair<double, Findings>::first);
  for (auto& row : rows) found["places"].push_back(std::move(row.second));
  return found;
}

Findings feedback_findings(const SpreadSource& source, const Options& options) {
  Findings found;
  for (const double factor : options.reals_in("feedback", options.text("feedback"))) {
    if (factor < 0 || factor > 1e6) options.reject("feedback", "a factor must be from 0 to 1e6");
    const FeedbackSettings settings{
        .factor = factor,
        .window = static_cast<int>(options.integer("feedback-window", 1, 1000)),
        .steps = static_cast<int>(options.integer("feedback-steps", 1, 100'000)),
        .replicates = replicates_of(options)};
    Random random = seeded_stream(options);
    const FeedbackOutcome outcome = simulate_feedback(source.rates, settings, random);
    found.push_back({{"factor", factor},
                     {"moves", over_replicates(outcome.moves)},
                     {"favourite_share", over_replicates(outcome.favourite_share)},
                     {"bias", over_replicates(outcome.bias)}});
  }
  return found;
}

ExitStatus run_intervene(const Invocation& call) {
  const Options& options = call.options;
  SpreadSource source = read_spread_source(call.arguments, options);
  if (source.prevalence.empty()) {
    for (const char* name : {"tests", "batch", "days", "epsilon"}) {
      if (options.given(name))
        options.reject(name, "needs --prevalence, or a fit of several units");
    }
  }
  // Mohler's two neighbourhoods, which differ only by chance.
  if (source.rates.empty() && options.given("feedback")) source.rates = {{5, 5}};
  Findings found{{"cautions", source.cautions}, {"input", source.kind}};
  if (source.kind == "fit")
    found.update({{"time", source.time}, {"draws", source.matrices.size()}});
  if (!source.matrices.empty()) {
    add_cuts(source, options, found);
    add_targeting(source, options, found);
  }
  if (!source.prevalence.empty()) found["testing"] = testing_findings(source, options);
  if (!source.rates.empty() && source.rates[0].size() > 1) {
    found["feedback"] = feedback_findings(source, options);
  }
  if (source.matrices.empty() && !found.contains("testing") && !found.contains("feedback")) {
    fail_input("intervene needs a fit, a graph or a matrix, or else --prevalence or --feedback");
  }
  if (options.flag("json")) print_remarks(source.cautions);
  (options.flag("json") ? print_findings : print_interventions)(found);
  return kDone;
}

}  // namespace

Command intervene_command() {
  using Kind = OptionSpec::Kind;
  return {
      .name = "intervene",
      .summary = "Where to cut spread, and where to test",
      .arguments = {"[FILE]"},
      .description =
          "FILE is a fit, an edge list with the columns from and to, or a projection matrix. It "
          "says how far rates must fall for growth to stop, which places to vaccinate or close, "
          "how "
          "to share tests, and how looking where cases were found biases the counts.",
      .examples = {"epiweave intervene run.h5 --places 10 --tests 500",
                   "epiweave intervene lionfish.csv --rates adult:adult",
                   "epiweave intervene --prevalence 0.01,0.02,0.05 --tests 10 --days 100"},
      .options = with_reading_options(
          {{"time", Kind::kValue, "LABEL", "The row of a fit. Default: its last fitted one."},
           {"draws", Kind::kValue, "N", "Use at most this many of a fit's draws.", "200"},
           {"graph", Kind::kPath, "FILE", "In place of FILE: a graph in any form that fit reads."},
           {"units", Kind::kPath, "FILE", "The nodes of a graph, so that isolated ones count."},
           {"local-rate", Kind::kValue, "X", "In a graph, cases per case in the same node.", "0"},
           {"edge-rate", Kind::kValue, "X", "And in each of its neighbours.", "1"},
           {"from", Kind::kValue, "columns|rows", "Which are a matrix's states moved from."},
           {"initial", Kind::kValue, "V,V...",
            "Where a graph or matrix starts. Default: 1 in each."},
           {"rates", Kind::kList, "all|local|between|FROM:TO,...",
            "Rates that fall together; * is any place. Default: the first three, in turn."},
           {"cut", Kind::kValue, "SHARE", "Also give growth and extinction after this cut."},
           {"places", Kind::kValue, "K", "To vaccinate or close. Default: 5, or 0 for a matrix."},
           {"effect", Kind::kValue, "SHARE", "What either prevents.", "1"},
           {"tests", Kind::kValue, "N", "A day.", "100"},
           {"batch", Kind::kValue, "N",
            "Tests that go to one place together. Default: a tenth, and at least 10."},
           {"days", Kind::kValue, "N", "Of testing.", "28"},
           {"epsilon", Kind::kValue, "P", "How often the greedy bandit explores.", "0.1"},
           {"positivity", Kind::kValue, "P", "Of tests in a random district of a fit.", "0.05"},
           {"prevalence", Kind::kValue, "P,P...", "Instead: the chance of a positive, by place."},
           {"feedback", Kind::kValue, "X,X...", "Factors on a watched place's records.", "0.1,1,2"},
           {"feedback-window", Kind::kValue, "N", "Steps whose records choose that place.", "10"},
           {"feedback-steps", Kind::kValue, "N", "Steps of watching.", "100"},
           {"cases", Kind::kValue, "X,X...", "True cases per step, without a fit. Default: 5,5."},
           {"replicates", Kind::kValue, "N", "Of each simulation and of random choices.", "200"},
           {"seed", Kind::kValue, "N", "Seed of the random numbers.", "1"}}),
      .run = run_intervene};
}

}  // namespace epiweave
