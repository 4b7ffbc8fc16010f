#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "graph/graph.hpp"

namespace epiweave::two_component {

/// The groups of parameters whose size is constant. One that the model lacks is empty.
enum Block : std::uint8_t {
  // These enter the mean or the variance of the counts.
  kGamma,
  kTrend,
  kTimeCoefficient,
  kUnitCoefficient,
  kCellCoefficient,
  kEpidemicSeason,
  kImportCoefficient,
  kEpidemicCoefficient,
  kHistoryCoefficient,
  kCalendarCoefficient,
  kWeekEffect,
  kDispersionHistory,
  kDispersionCalendar,
  kMigration,
  kEdgeWeight,
  kOverdispersion,
  kLagDecay,
  kSteadyShare,
  kShockPower,
  kIncidencePower,
  kWeightCoefficient,
  kPowerLawDecay,
  // These enter only the priors of others.
  kUnitSd,
  kEpidemicSd,
  kImportSd,
  kDispersionSd,
  kTimeSd,
  kLambdaMean,
  kLambdaShape,
  kEdgeDensity,
  kEdgeCoefficient,
  // Those of the shocks, in the order of FieldParameters.
  kNationalSd,
  kNationalDrift,
  kRegionalSd,
  kRegionalDrift,
  kLocalSd,
  kLocalDrift,
  kNationalPersistence,
  kShockPersistence,
  kDriftPersistence,
  kRegionalRange,
  // One for each unit.
  kUnitEffect,
  kEpidemicEffect,
  kImportEffect,
  kDispersionEffect,
  // One for each fitted time.
  kTimeEffect,
  kBlocks
};

struct EffectBlocks {
  Block effect, sd;
};
inline constexpr std::array<EffectBlocks, 5> kEffects{{{kUnitEffect, kUnitSd},
                                                       {kEpidemicEffect, kEpidemicSd},
                                                       {kImportEffect, kImportSd},
                                                       {kDispersionEffect, kDispersionSd},
                                                       {kTimeEffect, kTimeSd}}};

using Values = std::array<std::vector<double>, kBlocks>;

/// lambda through time. Vectors by time start at t = 1, so a change point, the last time of the
/// segment on its left, is also the place in them where the next segment starts.
struct LambdaPath {
  std::vector<std::size_t> changepoints;
  std::vector<double> levels;  ///< One more than there are change points.

  std::size_t start(std::size_t segment) const {
    return segment == 0 ? 0 : changepoints[segment - 1];
  }
  std::size_t end(std::size_t segment, std::size_t steps) const {
    return segment == changepoints.size() ? steps : changepoints[segment];
  }
  std::vector<double> by_time(std::size_t steps) const {
    std::vector<double> lambda;
    lambda.reserve(steps);
    for (std::size_t k = 0; k < levels.size(); ++k) lambda.resize(end(k, steps), levels[k]);
    return lambda;
  }
  bool operator==(const LambdaPath&) const = default;
};

struct Parameters {
  Values values;
  LambdaPath lambda;

  /// The value of a block of one, or `absent` if the model lacks it.
  double scalar(Block block, double absent = 0) const {
    return values[block].empty() ? absent : values[block][0];
  }
};

struct State {
  Parameters parameters;
  Graph graph;
  std::vector<double> imputed;  ///< In the order of Spec::missing.
  /// [unit * ShockBasis::length() + t - 1], or empty.
  std::vector<double> shocks{};

  /// What a checkpoint keeps beside the blocks, which it finds by itself. The names are part of the
  /// file format. A part that an older checkpoint lacks stays at the chain's start.
  template <class Visit>
  void for_each_part(Visit visit) {
    visit("changepoints", parameters.lambda.changepoints);
    visit("levels", parameters.lambda.levels);
    visit("graph", graph);
    visit("imputed", imputed);
    visit("shocks", shocks);
  }
};

}  // namespace epiweave::two_component
