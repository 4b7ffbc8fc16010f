#include <iostream>
#include <nlohmann/json.hpp>

#include "base/error.hpp"
#include "cli/command.hpp"
#include "cli/network_tools.hpp"
#include "homophily/false_contagion.hpp"
#include "summary/words.hpp"

namespace epiweave {
namespace {

Findings contagion_findings(const FalseContagionStudy& study) {
  Findings terms;
  for (const TermOverRuns& term : study.terms) {
    terms[term.name] = {{"mean", term.mean},
                        {"sd", term.sd},
                        {"positive", term.positive},
                        {"significant", term.significant}};
  }
  return {{"runs", study.runs}, {"asymmetric", study.asymmetric}, {"terms", terms}};
}

void print_contagion_study(const FalseContagionStudy& study, const char* heading) {
  std::cout << fmt::format("\n{}, over {} runs\n", heading, study.runs);
  std::vector<std::vector<std::string>> rows{{"term", "mean", "sd", "positive", "and p < 0.05"}};
  for (const TermOverRuns& term : study.terms) {
    rows.push_back({term.name, decimals(term.mean, 4), decimals(term.sd, 4),
                    decimals(term.positive, 3), decimals(term.significant, 3)});
  }
  print_columns(rows);
  std::cout << fmt::format("The named seem to matter more than those who name in {} of runs.\n",
                           percent(study.asymmetric));
}

ExitStatus run_false_contagion(const Invocation& call) {
  const Options& options = call.options;
  FalseContagionSettings settings;
  settings.nodes = static_cast<int>(options.integer("nodes", 20, 100'000));
  settings.friends = static_cast<int>(options.integer("friends", 1, settings.nodes - 1));
  settings.replicates = static_cast<int>(options.integer("replicates", 2, 1'000'000));
  if (1.0 * settings.nodes * settings.friends * settings.replicates > 1e9) {
    fail_input("--nodes times --friends times --replicates is past the limit of 1e9");
  }
  const auto study = [&](bool with_trait) {
    Random random = seeded_stream(options);
    settings.with_trait = with_trait;
    return study_false_contagion(settings, random);
  };
  const FalseContagionStudy hidden = study(false), seen = study(true);
  if (options.flag("json")) {
    print_findings(
        {{"trait_hidden", contagion_findings(hidden)}, {"trait_seen", contagion_findings(seen)}});
    return kDone;
  }
  std::cout
      << "Nothing spreads in these networks, so the contagion coefficient, named_1, should be "
         "positive in half of the runs, and significantly so in 0.025.\n";
  print_contagion_study(hidden, "With the trait hidden");
  print_contagion_study(seen, "With the trait in the regression");
  return kDone;
}

}  // namespace

Command graph_false_contagion_command() {
  using Kind = OptionSpec::Kind;
  return {.name = "graph false-contagion",
          .summary = "Show how often likeness among friends passes for contagion",
          .description =
              "Simulates directed friendships and outcomes that both follow a hidden trait, and "
              "regresses each outcome on the earlier outcomes of friends.",
          .examples = {"epiweave graph false-contagion --nodes 400 --replicates 1000"},
          .options = {{"nodes", Kind::kValue, "N", "People in each network.", "400"},
                      {"friends", Kind::kValue, "N", "How many each names.", "1"},
                      {"replicates", Kind::kValue, "N", "Networks.", "1000"},
                      {"seed", Kind::kValue, "N", "Seed of the random numbers.", "1"},
                      {"json", Kind::kFlag, "", "Print JSON."}},
          .run = run_false_contagion};
}

}  // namespace epiweave
