#pragma once

// The sampler's plan: its thresholds and tuning constants, the choices that they lead to for one
// model and table, and the moves that schedule.cpp arranges.
//
// No value here changes the posterior, only how fast it is explored. Each changes the draws of a
// seed. A value with no derivation beside it was chosen by trial, on the benchmarks.

#include <cstddef>
#include <limits>
#include <map>
#include <memory>
#include <string>

#include "models/model.hpp"
#include "models/two_component/model/spec.hpp"

namespace epiweave::two_component {
namespace tuning {

// Which moves run. "Curvature" is EdgeSurrogate::typical_curvature: what one neighbour too many
// costs the median unit in log-likelihood.

/// Up to this many counts a pass over them all is so cheap that slower, surer moves join in.
inline constexpr std::size_t kMostSmallCells = 20000;
/// In a large table the graph and the coefficients constrain each other, so they take turns.
inline constexpr int kTurns = 3;
/// Alternating paths need this many units to choose among, and take over above this curvature,
/// where single changes are refused.
inline constexpr std::size_t kFewestPathUnits = 32;
inline constexpr double kPathCurvature = 5;
/// Paths soon use up the slack in the units' neighbour incidence, which only a move of the
/// coefficients renews. So beside paths, turns are this many times as many, and as short.
inline constexpr int kPathPace = 2;
/// The share of units that get a node-wise block update in a sweep of a large negative binomial
/// table, in which a few outbreaks spoil the surrogate.
inline constexpr double kBlockShare = 0.4;
/// From this many units the graph is split into groups for threads: a power of two, at least 2.
inline constexpr std::size_t kFewestSplitUnits = 96, kUnitsPerGroup = 128, kMostGroups = 8;
/// A ridge run ends with a pass over all units, so it always pays in a graph that is not split, and
/// never from kRidgeUnitLimit units. In between it needs a good surrogate and no unit effects.
inline constexpr std::size_t kRidgeUnitLimit = 512;
inline constexpr int kRidgeRuns = 2, kRidgeRunsForFlips = 4;
/// Parallel tempering of the surrogate keeps a unit's neighbours in one 64-bit word.
inline constexpr std::size_t kMostTemperedUnits = 64;
/// Under --prior-only, single edges cross the prior of a larger graph too slowly.
inline constexpr std::size_t kMostUnitsWithoutPriorDraws = 20;
/// The thesis's additions or deletions in a step.
inline constexpr int kPublishedEdgeProposals = 26;

// Default lengths, which bring the benchmarks to convergence.

inline constexpr RunLength kPublishedLength{20000, 2000, 50}, kSmallLength{500, 2000, 1};
/// A negative binomial step costs twice a Poisson one.
inline constexpr RunLength kPoissonGraphLength{450, 2000, 2}, kNegbinGraphLength{300, 2000, 1};
inline constexpr RunLength kLargeLength{300, 1000, 1};
/// A small table's change points come and go slowly, and its steps are cheap.
inline constexpr std::size_t kSmallChangepointThinning = 3;

// Warm-up.

/// Annealing starts at the power of the likelihood at which a unit has as much information as this
/// many cases, too little to fix its degree.
inline constexpr double kAnnealedCasesPerUnit = 300;
/// The share of warm-up that anneals. It leaves a large Poisson fit half as many edges again as it
/// needs, which take the longer rest to go.
inline constexpr double kAnnealingShare = 0.6, kLargePoissonAnnealingShare = 0.4;
/// The highest default for --lowest-power: modes seldom merge above it.
inline constexpr double kHighestLowestPower = 0.3;
/// The percentages of warm-up for which these stay at their start, while the graph takes shape.
/// Free at once, migration would fall to 0, where the data say nothing of the graph, and
/// import_coefficient would explain the large units' levels, which leaves them too few edges.
inline constexpr std::size_t kHoldMigrationPercent = 5, kHoldImportPercent = 40;

}  // namespace tuning

/// Which moves the default sampler makes on the graph. Warm-up decides how many.
struct EdgePlan {
  bool flips = true, rewires = true, swaps = true;
  int ridge_runs = 0;
  int groups = 1;  ///< Parts of the graph that are sampled at once.
  /// Alternating paths take over above this curvature.
  double path_curvature = std::numeric_limits<double>::infinity();
  /// If above 0, node-wise block updates of this share of the units, and nonequilibrium moves, take
  /// the place of flips, rewires and swaps.
  double block_share = 0;
  /// A nonequilibrium move is for an edge that would cost one end this much in log-likelihood if
  /// its other edges stayed. Block updates manage the lighter ones.
  double least_switch_cost = 15;
  /// If set, ridge runs take the place of most flips, and are not made beside paths.
  bool ridge_for_flips = false;
  int path_pace = 1;  ///< Move::pace beside paths, each sweep of which is that much shorter.
  /// In a sweep, however few the units, so that the paths outweigh the sweep's fixed costs.
  double fewest_path_visits = 1500;
};

/// The choices for one model and table.
struct SamplerPlan {
  explicit SamplerPlan(const Spec& spec);
  /// The choices and the thresholds behind them, as the result file keeps them.
  std::map<std::string, double> settings() const;

  bool published = false;
  bool small = false;        ///< See kMostSmallCells.
  bool prior_graph = false;  ///< Draws from the graph's prior take the place of edge moves.
  EdgePlan edges;
  int turns = 1;        ///< Of the graph and the coefficients, in a step.
  int whole_turns = 1;  ///< Those that the moves on lambda and on spreads join.
  double initial_power = 1, annealing_share = 0;
  std::size_t temperatures = 1;
  double lowest_power = 1;
  RunLength length;
};

// The moves. Each one's source file says what it proposes, and why its acceptance ratio is right.
// Each function returns nothing if the model fixes or lacks what the move would update.

class Move;
using MovePointer = std::unique_ptr<Move>;

// published/: the thesis's, chapter 5.
MovePointer walk_move(const Spec& spec, Block block);
MovePointer lambda_walk_move(const Spec& spec);
MovePointer shift_move(const Spec& spec);
MovePointer birth_death_move(const Spec& spec);
MovePointer add_delete_move(const Spec& spec, int repeats);
MovePointer flip_move(const Spec& spec);
MovePointer rewire_move(const Spec& spec);
MovePointer swap_move(const Spec& spec);

// continuous/
/// If a step applies it `in_turns` with the graph, it overrelaxes further, and only now and then
/// moves lag_decay, which doubles its cost.
MovePointer hamiltonian_move(const Spec& spec, bool in_turns = false);
MovePointer slice_move(const Spec& spec);
MovePointer effect_spread_moves(const Spec& spec);
MovePointer lambda_hierarchy_move(const Spec& spec);
MovePointer edge_coefficient_move(const Spec& spec);
MovePointer prior_graph_move(const Spec& spec);

// changepoints/
/// `refine` costs a pass over the counts, and keeps proposals good where a chain has drifted from
/// what warm-up saw.
MovePointer segment_moves(const Spec& spec, bool refine);

// graph/
MovePointer informed_edge_moves(const Spec& spec, EdgePlan plan);
/// Warm-up turns it on where the data block single changes to the graph, or `always`.
MovePointer surrogate_tempering_move(const Spec& spec, bool always = false);

MovePointer imputation_move(const Spec& spec);

/// One step of the sampler that `plan` describes, and of the one that `spec` calls for.
MovePointer planned_schedule(const Spec& spec, const SamplerPlan& plan);
MovePointer schedule(const Spec& spec);

}  // namespace epiweave::two_component
