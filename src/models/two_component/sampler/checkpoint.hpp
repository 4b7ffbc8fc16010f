#pragma once

// What a chain saves: its position, and apart from that its tuning.
//
// The position is stored part by part under names, so a later version may add blocks of parameters
// or parts of the State. The tuning is stored with the plan and with the names and versions of the
// moves that it belongs to. If these have changed it is dropped, and the chain tunes again.
//
// Format 1 is the position and then each move's tuning, with no names and no lengths.

#include "models/two_component/sampler/handover.hpp"
#include "models/two_component/sampler/move.hpp"

namespace epiweave::two_component {

/// The blocks that format 1 stores, in its order.
inline constexpr std::array kFormat1Blocks{kGamma,           kTrend,
                                           kTimeCoefficient, kUnitCoefficient,
                                           kEpidemicSeason,  kImportCoefficient,
                                           kMigration,       kOverdispersion,
                                           kLagDecay,        kWeightCoefficient,
                                           kPowerLawDecay,   kUnitSd,
                                           kEpidemicSd,      kImportSd,
                                           kLambdaMean,      kLambdaShape,
                                           kEdgeDensity,     kEdgeCoefficient,
                                           kUnitEffect,      kEpidemicEffect,
                                           kImportEffect};

/// How far a chain is in tuning again.
struct Retuning {
  bool due = false;
  std::uint64_t steps_done = 0;
  std::uint64_t times = 0;  ///< That tuning was dropped, over all resumptions.

  void archive(Archive& archive) { archive(due, steps_done, times); }
};

/// What a chain that started from an earlier fit's has of that one's past.
struct Inherited {
  std::uint64_t steps = 0;  ///< Of warm-up. The moves count on from there. 0 in any other chain.
  std::vector<MoveTally> tallies{};  ///< What the moves had counted by then.

  Stage shifted(const Stage& stage) const { return {steps + stage.step, steps + stage.warmup}; }
  void archive(Archive& archive) { archive(steps, tallies); }
};

/// A view of all that a chain's later steps depend on.
struct Checkpoint {
  Workspace& work;
  Move& moves;
  const SamplerPlan& plan;
  Retuning& retuning;
  Inherited& inherited;

  void save(Archive& archive) const;
  /// Into a fresh chain. `last` says that nothing follows this chain in the archive. Throws
  /// std::runtime_error if even the position does not fit.
  void restore(Archive& archive, bool last) const;
  /// As `restore`, from a chain of the earlier fit. The random stream is a new one.
  void inherit(Archive& archive, const Predecessor& before) const;
  /// Starts to tune again, with moves that are still fresh.
  void drop_tuning() const;

  /// This part alone, of what `save` wrote.
  static ShockRecord read_shock_record(Archive& archive);
};

}  // namespace epiweave::two_component
