#include <algorithm>
#include <cmath>
#include <iostream>
#include <nlohmann/json.hpp>

#include "base/csv.hpp"
#include "base/error.hpp"
#include "cli/command.hpp"
#include "cli/network_tools.hpp"
#include "cli/text_output.hpp"
#include "opinion/echo_chambers.hpp"
#include "summary/words.hpp"

namespace epiweave {
namespace {

EchoChamberSettings echo_chamber_settings(const Options& options) {
  const auto whole = [&](const char* name, int low, int high) {
    return static_cast<int>(options.integer(name, low, high));
  };
  const int nodes = whole("nodes", 3, 10'000), steps = whole("steps", 1, 1'000'000);
  if (1.0 * nodes * nodes * steps > 1e11) {
    fail_input("--nodes squared times --steps is past the limit of 1e11");
  }
  return {.nodes = nodes,
          .steps = steps,
          .time_step = options.real("time-step", 1e-9, 1),
          .coupling = options.real("coupling", 0, 1e6),
          .controversy = options.real("controversy", 0, 1e6),
          .homophily = options.real("homophily", 0, 1e3),
          .contacts =
              std::min(whole("contacts", 1, options.given("contacts") ? nodes - 1 : 10), nodes - 1),
          .reciprocity = options.real("reciprocity", 0, 1),
          .activity_shape = options.real("activity-shape", 0.01, 50),
          .least_activity = options.real("least-activity", 1e-6, 1),
          .window = whole("window", 1, 1'000'000)};
}

ExitStatus run_echo_chambers(const Invocation& call) {
  const Options& options = call.options;
  if (!options.has("out")) fail_input("graph echo-chambers needs --out FILE.csv");
  const EchoChamberSettings settings = echo_chamber_settings(options);
  const std::string& path = options.text("out");
  const TextOutput edges_file(path, options), units_file(with_suffix(path, "-units"), options),
      history_file(with_suffix(path, "-history"), options);
  Random random = seeded_stream(options);
  const EchoChambers people = simulate_echo_chambers(settings, random);

  edges_file.write([&](std::ostream& out) { write_generated_edges(out, people.graph); });
  units_file.write([&](std::ostream& out) {
    out << "id,opinion,conviction,activity\n";
    for (int k = 0; k < settings.nodes; ++k) {
      write_csv_row(out,
                    {generated_id(k), csv_number(people.opinions[k]),
                     csv_number(std::abs(people.opinions[k])), csv_number(people.activities[k])});
    }
  });
  history_file.write([&](std::ostream& out) {
    out << "step,contacts,crossing\n";
    for (int k = 0; k < settings.steps; ++k) {
      out << fmt::format("{},{},{}\n", k + 1, people.contacts[k], people.crossing[k]);
    }
  });

  const std::vector<Edge> edges = people.graph.edges();
  const auto crossing = std::ranges::count_if(edges, [&](const Edge& edge) {
    return people.opinions[edge.from] * people.opinions[edge.to] < 0;
  });
  const auto positive = std::ranges::count_if(people.opinions, [](double x) { return x > 0; });
  const std::vector files{edges_file.path(), units_file.path(), history_file.path()};
  if (options.flag("json")) {
    print_findings({{"nodes", settings.nodes},
                    {"positive", positive},
                    {"edges", edges.size()},
                    {"crossing_edges", crossing},
                    {"files", {{"edges", files[0]}, {"units", files[1]}, {"history", files[2]}}}});
  } else {
    std::cout << fmt::format(
        "{} people end on the positive side and {} on the negative. Of {}, {} join the two.\n"
        "Wrote {}\n",
        positive, settings.nodes - positive, counted(edges.size(), "edge"), crossing,
        listed(files));
  }
  return kDone;
}

}  // namespace

Command graph_echo_chambers_command() {
  using Kind = OptionSpec::Kind;
  return {
      .name = "graph echo-chambers",
      .summary = "Simulate opinions and the network that they form",
      .description =
          "With --out net.csv it writes the last contacts there, the opinions to net-units.csv, "
          "and "
          "the contacts across the divide at each step to net-history.csv.",
      .examples = {"epiweave graph echo-chambers --out net.csv",
                   "epiweave simulate --true-graph net.csv --units net-units.csv "
                   "--unit-covariates opinion --out sim.csv"},
      .options =
          {{"out", Kind::kPath, "FILE.csv", "The edge list."},
           {"nodes", Kind::kValue, "N", "People.", "100"},
           {"steps", Kind::kValue, "N", "Steps of Euler's method.", "1000"},
           {"time-step", Kind::kValue, "X", "Their length.", "0.01"},
           {"coupling", Kind::kValue, "X", "The strength of others' influence.", "3"},
           {"controversy", Kind::kValue, "X", "How soon a mild opinion has full influence.", "3"},
           {"homophily", Kind::kValue, "X", "The power by which distant opinions are shunned.",
            "3"},
           {"contacts", Kind::kValue, "N", "People whom an active one reaches.", "10"},
           {"reciprocity", Kind::kValue, "P", "The chance that each answers.", "0.5"},
           {"activity-shape", Kind::kValue, "X", "Of the Pareto chance of being active.", "1.1"},
           {"least-activity", Kind::kValue, "P", "Its least value.", "0.1"},
           {"window", Kind::kValue, "N", "The last steps, whose contacts are the edges.", "1"},
           {"seed", Kind::kValue, "N", "Seed of the random numbers.", "1"},
           {"force", Kind::kFlag, "", "Overwrite existing files."},
           {"json", Kind::kFlag, "", "Print JSON."}},
      .run = run_echo_chambers};
}

}  // namespace epiweave
