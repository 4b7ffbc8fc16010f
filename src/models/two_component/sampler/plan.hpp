#pragma once

// The sampler's plan: the choices that tuning.hpp leads to for one model and table, and the moves
// that schedule.cpp arranges.

#include <limits>
#include <map>
#include <memory>
#include <string>

#include "models/model.hpp"
#include "models/two_component/model/spec.hpp"
#include "models/two_component/sampler/tuning.hpp"

namespace epiweave::two_component {

/// Which moves the default sampler makes on the graph. Warm-up decides how many.
struct EdgePlan {
  int groups = 1;  ///< Parts of the graph that are sampled at once.
  /// Above this curvature alternating paths are long, and do all the work.
  double path_curvature = std::numeric_limits<double>::infinity();
  /// If above 0, node-wise block updates of this share of the units, and nonequilibrium moves, take
  /// the place of short paths.
  double block_share = 0;
  /// A nonequilibrium move is for an edge that would cost one end this much in log-likelihood if
  /// its other edges stayed. Block updates manage the lighter ones.
  double least_switch_cost = 15;
  /// If set, short paths do most of the work of block updates.
  bool paths_beside_blocks = false;
  bool rescues = true;  ///< Whether paths alone are followed by a few block updates now and then.
  int path_pace = 1;    ///< Move::pace beside long paths, each sweep of which is that much shorter.
  /// In a sweep of those, however few the units, so that the paths outweigh the sweep's fixed
  /// costs.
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
  /// With shocks, a step has these paths of the whole field, and the turns follow each.
  int field_paths = 1;
  bool local_paths = false;  ///< Whether each turn may have a path of the local shocks.
  bool rare = false;         ///< See kRareCount.
  double block_sweeps = 1;   ///< The share of turns whose flips move those.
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
MovePointer effect_spread_moves(const Spec& spec);
MovePointer lambda_hierarchy_move(const Spec& spec);
MovePointer edge_coefficient_move(const Spec& spec);
MovePointer prior_graph_move(const Spec& spec);

// changepoints/
/// `refine` costs a pass over the counts, and keeps proposals good where a chain has drifted from
/// what warm-up saw.
MovePointer segment_moves(const Spec& spec, bool refine);
/// The same under other names, for use within `compensated`.
MovePointer compensated_segment_moves(const Spec& spec, bool refine);

// graph/
MovePointer informed_edge_moves(const Spec& spec, EdgePlan plan);
/// It has several replicas where the data block single changes to the graph, or `always`.
MovePointer surrogate_tempering_move(const Spec& spec, bool always = false);

// shocks/
/// Runs moves on lambda under a NationalCompensation, if the model allows one.
MovePointer compensated(const Spec& spec, MovePointer moves);
MovePointer field_move(const Spec& spec, double least_stiffness = tuning::kLeastStiffness);
/// Draws the workspace's LocalShocks for these moves, if the model has them. `least_drift` is
/// theirs.
MovePointer with_local_shocks(const Spec& spec, MovePointer moves, double least_drift = HUGE_VAL);
/// For `rare` counts it also scales the other shocks, which must then have no local drifts, and
/// warm-up turns it off unless the local shocks are large.
MovePointer local_move(const Spec& spec, bool rare = false);
MovePointer interweaving_move(const Spec& spec);
MovePointer national_move(const Spec& spec);
MovePointer national_parameter_move(const Spec& spec, int turns = 1);
/// In this share of its sweeps, at random, flips move the LocalShocks.
MovePointer sparse_edge_move(const Spec& spec, double block_share = 1);

MovePointer imputation_move(const Spec& spec);

/// One step of the sampler that `plan` describes, and of the one that `spec` calls for.
MovePointer planned_schedule(const Spec& spec, const SamplerPlan& plan);
MovePointer schedule(const Spec& spec);

}  // namespace epiweave::two_component
