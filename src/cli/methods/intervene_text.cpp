#include "cli/methods/intervene_text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <iostream>
#include <nlohmann/json.hpp>

#include "summary/words.hpp"

namespace epiweave {
namespace {

using Cells = std::vector<std::vector<std::string>>;

/// A number, or a centre with its interval. An infinite one means that something never happens.
std::string with_interval(const Findings& value, const char* never = "never") {
  const auto shown = [&](double x) { return std::isinf(x) ? never : rounded(x, 3); };
  if (!value.is_object()) return shown(value);
  return fmt::format("{} ({} to {})",
                     shown(value.contains("mean") ? value["mean"] : value["median"]),
                     shown(value["low"]), shown(value["high"]));
}

void print_cuts(const Findings& found) {
  std::cout << fmt::format("Growth rate: {}", with_interval(found["growth_rate"]));
  const bool fit = found["input"] == "fit";
  if (fit)
    std::cout << ", above 1 with probability " << decimals(found["probability_of_growth"], 2);
  std::cout << fmt::format("\nSteps to extinction{}: {}\n\nCuts that stop growth, as shares\n",
                           fit ? ", without endemic cases" : "",
                           with_interval(found["steps_to_extinction"]));
  Cells rows{{"rates", "cut needed"}};
  if (fit) rows[0].emplace_back("chance that a cut can");
  if (found.contains("cut")) {
    rows[0].push_back(fmt::format("growth after a cut of {}", found["cut"].dump()));
    rows[0].emplace_back("steps to extinction");
  }
  for (const Findings& cut : found["cuts"]) {
    rows.push_back({cut["rates"], with_interval(cut["needed"], "none will do")});
    if (fit) rows.back().push_back(decimals(cut["probability_possible"], 2));
    if (!found.contains("cut")) continue;
    rows.back().push_back(with_interval(cut["growth_rate"]));
    rows.back().push_back(with_interval(cut["steps_to_extinction"]));
  }
  print_columns(rows);
  for (const Findings& cut : found["cuts"]) {
    if (!cut.contains("critical_value")) continue;
    std::cout << fmt::format("Growth stops once {} is at most {}.\n",
                             cut["rates"].get<std::string>(),
                             with_interval(cut["critical_value"], "none"));
  }
}

void print_targeting(const Findings& found, const char* action) {
  const std::size_t count = found["best"].size();
  std::cout << fmt::format("\n{} {}\n", action, counted(count, "place"));
  Cells rows{{"best, in order", "growth rate"}};
  for (const Findings& place : found["best"]) {
    rows.push_back({place["id"], with_interval(place["growth_rate"])});
  }
  rows.push_back({fmt::format("the {} most linked", count), with_interval(found["most_linked"])});
  rows.push_back({fmt::format("{} at random", count), with_interval(found["random"])});
  print_columns(rows);
  std::cout << fmt::format("A random choice does worse than the best in {} of trials.\n",
                           percent(found["random_worse"]));
}

void print_testing(const Findings& found) {
  constexpr std::size_t kPlacesShown = 10;
  std::cout << fmt::format("\nSharing {} tests a day for {} days\n", found["tests"].dump(),
                           found["days"].dump());
  Cells rows{{"policy", "cases found"}}, shares{{"share of tests in", "prevalence"}};
  for (const auto& policy : found["found"].items()) {
    rows.push_back({policy.key(), with_interval(policy.value())});
    shares[0].push_back(policy.key());
  }
  print_columns(rows);
  for (const Findings& place : found["places"]) {
    if (shares.size() > kPlacesShown) break;
    shares.push_back({place["id"], with_interval(place["prevalence"])});
    for (const Findings& share : place["share"]) shares.back().push_back(decimals(share, 3));
  }
  std::cout << '\n';
  print_columns(shares);
  if (found["places"].size() > kPlacesShown) {
    std::cout << fmt::format("  and {} more, which --json gives\n",
                             found["places"].size() - kPlacesShown);
  }
}

void print_feedback(const Findings& found) {
  std::cout << "\nWatching the place with the most recorded cases, which multiplies its records\n";
  Cells rows{{"factor", "moves of attention", "time in one place", "bias of its share of cases"}};
  for (const Findings& loop : found) {
    rows.push_back({readable_number(loop["factor"]), with_interval(loop["moves"]),
                    with_interval(loop["favourite_share"]), with_interval(loop["bias"])});
  }
  print_columns(rows);
}

}  // namespace

void print_interventions(const Findings& found) {
  for (const Findings& caution : found["cautions"])
    std::cout << caution.get<std::string>() << "\n\n";
  if (found["input"] == "fit") {
    std::cout << fmt::format("At time {}, with 95% intervals over {} draws\n",
                             found["time"].get<std::string>(), found["draws"].dump());
  }
  if (found.contains("cuts")) print_cuts(found);
  if (found.contains("vaccinate")) print_targeting(found["vaccinate"], "Vaccinating");
  if (found.contains("close")) print_targeting(found["close"], "Closing");
  if (found.contains("testing")) print_testing(found["testing"]);
  if (found.contains("feedback")) print_feedback(found["feedback"]);
}

}  // namespace epiweave
