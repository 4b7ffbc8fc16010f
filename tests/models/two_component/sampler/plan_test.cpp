// The plan's choices, and each algorithm's switch, tally and time.

#include <gmock/gmock.h>

#include "base/error.hpp"
#include "models/two_component/fixtures.hpp"
#include "models/two_component/model.hpp"

namespace epiweave::two_component {
namespace {

using testing::Contains;
using testing::IsSupersetOf;
using testing::Not;

std::vector<std::string> planned_moves(const std::string& settings, std::size_t units,
                                       std::size_t steps) {
  const TwoComponentModel model(options_from(settings), ring_frame(units, steps));
  std::vector<std::string> names;
  for (const MoveTime& move : model.start(Random(1))->report().moves) names.push_back(move.name);
  return names;
}

TEST(Plan, ChoosesMovesByTheSizeAndTheFamily) {
  EXPECT_THAT(planned_moves("", 64, 198), IsSupersetOf({"alternating_path", "ladder"}));
  EXPECT_THAT(planned_moves("", 65, 198), Not(Contains("ladder")));
  EXPECT_THAT(planned_moves("family=negbin", 100, 200), Not(Contains("nonequilibrium")));
  EXPECT_THAT(planned_moves("family=negbin", 100, 201),
              IsSupersetOf({"node_block", "nonequilibrium"}));
  EXPECT_THAT(planned_moves("graph=none", 32, 20), Not(Contains("alternating_path")));
}

/// Runs `moves` with each of `names` off in turn, and once with none off.
void expect_switches(const std::string& settings,
                     const std::function<MovePointer(const Spec&)>& moves,
                     const std::vector<std::string>& names) {
  Random random(1);
  const Data data = from_tree(
      usable_simulation(options_from(kTamePriors + settings), ring_frame(8, 24), random).data);
  const auto run = [&](const std::string& more) {
    const Spec spec(options_from(kTamePriors + settings + more), data);
    TwoComponentChain chain(spec, dispersed_state(spec, random), moves(spec), random);
    sample(chain, {20, 30, 1});
    std::map<std::string, std::pair<double, MoveTime>> uses;
    for (const MoveTime& move : chain.report().moves) {
      // Births and deaths, and blind additions and deletions, are tallied apart.
      const std::string tally = move.name == "changepoint_birth_death" ? "changepoint_birth"
                                : move.name == "edge_add_delete"       ? "edge_add"
                                                                       : move.name;
      uses[move.name] = {tally_of(chain, tally).proposed, move};
    }
    return uses;
  };
  const auto usual = run("");
  for (const std::string& name : names) {
    SCOPED_TRACE(name);
    EXPECT_GT(usual.at(name).first, 0);
    EXPECT_GT(usual.at(name).second.seconds, 0);
    for (const auto& [other, use] : run(" disable-move=" + name)) {
      EXPECT_EQ(use.second.enabled, other != name) << other;
      if (other != name) continue;
      EXPECT_EQ(use.first, 0);
      EXPECT_EQ(use.second.seconds, 0);
    }
  }
}

TEST(Plan, EachMoveHasItsOwnSwitchTallyAndTime) {
  expect_switches(kExtensions + "edge-covariates=distance", schedule,
                  {"imputation", "lambda", "changepoint_window", "effect_scale", "lambda_hierarchy",
                   "hamiltonian", "edge_coefficients", "alternating_path", "node_block", "ladder"});
  expect_switches("sampler=published", schedule,
                  {"changepoint_birth_death", "changepoint_shift", "lambda", "gamma",
                   "edge_add_delete", "edge_flip", "rewire", "swap", "migration"});
  expect_switches(
      "",
      [](const Spec& spec) {
        return cycle(1,
                     informed_edge_moves(spec, {.path_curvature = -1, .fewest_path_visits = 200}),
                     surrogate_tempering_move(spec, true));
      },
      {"alternating_path", "ladder"});
  expect_switches("",
                  [](const Spec& spec) {
                    return informed_edge_moves(spec, {.block_share = 0.5, .least_switch_cost = -1});
                  },
                  {"node_block", "nonequilibrium"});
}

TEST(Plan, RefusesAMoveThatItLacksAndListsThoseItHas) {
  EXPECT_THAT(
      [] { TwoComponentModel(options_from("disable-move=nonequilibrium"), ring_frame(5, 9)); },
      testing::Throws<InputError>(testing::Property(
          &InputError::what, testing::ContainsRegex("no move nonequilibrium.*hamiltonian"))));
}

}  // namespace
}  // namespace epiweave::two_component
