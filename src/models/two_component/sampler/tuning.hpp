#pragma once

// The sampler's thresholds and tuning constants.
//
// No value here changes the posterior, only how fast it is explored. Each changes the draws of a
// seed. The comments say what each value trades off; few values are derived, and none is optimal.

#include <cstddef>
#include <cstdint>

#include "models/model.hpp"

namespace epiweave::two_component::tuning {

// Which moves run. "Curvature" is EdgeSurrogate::typical_curvature: what one neighbour too many
// costs the median unit in log-likelihood.

/// Up to this many counts a pass over them all is so cheap that a step is planned otherwise.
inline constexpr std::size_t kMostSmallCells = 20000;
/// In a large table the graph and the coefficients constrain each other, so they take turns.
inline constexpr int kTurns = 3;
/// Above this curvature single changes are refused, and alternating paths are long, if they have
/// this many units to choose among.
inline constexpr std::size_t kFewestPathUnits = 32;
inline constexpr double kPathCurvature = 5;
/// Paths soon use up the slack in the units' neighbour incidence, which only a move of the
/// coefficients renews. So beside paths, turns are this many times as many, and as short.
inline constexpr int kPathPace = 2;
/// The share of units that get a node-wise block update in a sweep of a large negative binomial
/// table, in which a few outbreaks spoil the surrogate.
inline constexpr double kBlockShare = 0.4;
/// Without unit effects the surrogate is fair even there, and short paths change the number of
/// edges several times as fast. Block updates and nonequilibrium moves then do this share of their
/// work, beside this many starts of paths per unit.
inline constexpr double kBlockWorkBesidePaths = 0.25, kStartsBesideBlocks = 6;
/// From this many units the graph is split into groups for threads: a power of two, at least 2.
inline constexpr std::size_t kFewestSplitUnits = 96, kUnitsPerGroup = 128, kMostGroups = 8;
/// Parallel tempering of the surrogate keeps a unit's neighbours in one 64-bit word.
inline constexpr std::size_t kMostTemperedUnits = 64;
/// Under --prior-only, single edges cross the prior of a larger graph too slowly.
inline constexpr std::size_t kMostUnitsWithoutPriorDraws = 20;
/// The thesis's additions or deletions in a step.
inline constexpr int kPublishedEdgeProposals = 26;

// Shocks.

/// The range of lengths of the field's paths, in radians of a standard normal's orbit. Near a
/// quarter of it, the field best forgets its squares.
inline constexpr double kShortestShockPath = 1.5, kLongestShockPath = 2.6;
/// A step has one such path, but more in a small table, where they cost no more than other moves.
inline constexpr int kSmallTableFieldPaths = 2;
/// The paths use rough forces if those add less than this sd to their energy, whose error has an sd
/// near 0.6 as it is.
inline constexpr double kMostRoughError = 0.5;
/// The gap between updates of their metric is the step over this. Each costs as much as four paths.
inline constexpr std::size_t kShockMetricGapDivisor = 6;
/// A path's first, shortest and longest step, the most steps, and the acceptance rate that warm-up
/// aims at.
inline constexpr double kFirstShockStep = 0.4, kShortestShockStep = 0.01, kLongestShockStep = 1.5,
                        kMostShockSteps = 30, kShockAcceptance = 0.75;
/// FieldMetric pays if the squared frequency is otherwise above kLeastStiffness. It takes the cells
/// that alone cause a share of that, and brings them down to kStiffSquareFrequency; any lower, and
/// they would hold back the parameters that drag them along. Beyond kStiffestCell, rounding would
/// tell.
inline constexpr double kLeastStiffness = 32, kStiffCellShare = 0.11, kStiffSquareFrequency = 4,
                        kStiffestCell = 1e5;
/// It takes at most this many times the root of the number of cells, and kMostStiffCells.
inline constexpr double kStiffCellsPerRoot = 2;
inline constexpr std::size_t kMostStiffCells = 1024;
/// Learning it costs as much as a few steps, so each time comes this many times as late.
inline constexpr std::size_t kFieldMetricGapFactor = 2;
/// How fast the step's logarithm adapts, at the start of warm-up and at its end.
inline constexpr double kFirstShockStepRate = 0.4, kLastShockStepRate = 0.03;
/// Early in warm-up, an error in energy below this lengthens a short step at the whole rate.
inline constexpr double kSmallPathError = 0.1;
/// A path's steps are shortened at random down to this share.
inline constexpr double kLeastShockStepShare = 0.85;
/// A path diverges if its energy errs by this much, and its steps are then halved, at most so
/// often.
inline constexpr double kDivergentError = 5;
inline constexpr int kMostShockHalvings = 2;
/// The factor on the steps of parameters that all units share. The field that they drag along
/// makes most of their inertia, so more would gain little.
inline constexpr double kSharedShockPace = 2;
/// The steps of warm-up in which the field grows from 0 before its parameters move, and before
/// steady_share and the overdispersions do, which would overshoot to make up for a small field.
inline constexpr std::size_t kShockGrowthSteps = 4, kYoungFieldSteps = 20;
/// The steps for which the edge prior stays at each chain's own start, sparse or dense. It would
/// otherwise follow the empty first graph, which can be a mode of its own.
inline constexpr std::size_t kHeldEdgePriorSteps = 35;
/// The share by which the diagonal of the field's parameters' metric is raised.
inline constexpr double kShockMetricRidge = 0.015;
/// And what is added to it. A spread near 0 has far less information than it meets elsewhere.
inline constexpr double kLeastShockInformation = 3, kLeastSpreadInformation = 60;
/// Likewise for a unit's effect on the overdispersion, whose likelihood is flat until it falls
/// steeply.
inline constexpr double kLeastDispersionInformation = 3;
/// An sd or drift moves on a linear scale below about this, and a logarithmic one above. Beside a
/// larger term, its information grows with its square even on that scale.
inline constexpr double kLinearShockSpread = 0.5;
/// Likewise, since below about this the counts tell as much of it at any value.
inline constexpr double kLinearOverdispersion = 0.15;
/// A SpreadBend fades below this size of the larger spread, whose bounces off 0 it would spoil.
inline constexpr double kLeastBentSpread = 0.4;
/// An Axis::ramp turns logarithmic this many times as near a bound as the usual value is. More
/// would make that turn too sharp for the least information.
inline constexpr double kRampSharpness = 3;
/// Nearer 1 than this, some hundreds of rows no longer tell one persistence from another.
inline constexpr double kPersistenceGap = 0.005;
/// Of FieldTarget's centring: more than a path moves it, but too little to spoil the metric.
inline constexpr double kCentringSd = 0.25;
/// Turns of lambda, the local shocks, the edges and their prior, to one path of the field.
inline constexpr int kShockTurns = 3, kSmallTableShockTurns = 2;
/// Counts are rare below this `mean_count`, which includes half a case.
inline constexpr double kRareCount = 0.75;
/// Most of their flips gain nothing by moving the shocks, so only this share of turns do, and the
/// rest cost a fifth as much.
inline constexpr double kRareBlockShare = 0.4;
/// The mean of their lambda's prior falls tenfold with the first few change points, and each holds
/// the other. So they alternate this often in a turn.
inline constexpr int kLambdaPriorTurns = 2;
/// They say little of one week's shock, and get local paths only if its variance is above this. The
/// choice goes by a running mean, in this share of warm-up, and the rest tunes the paths.
inline constexpr double kLeastRareVariance = 0.25, kRareVarianceWeight = 0.03,
                        kRareChoiceShare = 0.5;
/// Flips move their ends' drifts too if a drift's variance times `mean_count` exceeds this. That
/// doubles their cost. A drift that is smaller beside the counts' own noise holds no edge, and may
/// be smooth beyond SeenSeries::reach, so that shifting it does harm.
inline constexpr double kLeastDrift = 1;
/// Above this variance of the local shocks, one step of Fisher scoring falls far short of their
/// mode, and a flip takes two.
inline constexpr double kTwoStepVariance = 0.5;
/// A unit's effect falls by this times the variance of its local shocks, given their neighbours in
/// time. A log-normal mean has 0.5, but the drifts widen too, and the counts that tell most change
/// most.
inline constexpr double kSpreadEffect = 1.5;
/// The national parameters cross between a persistent autoregression and a drift in one turn of 30.
inline constexpr int kNationalTurns = 6;
/// They are longer than the field's, since the parameters drag many shocks along. A faster pace
/// than this shortens their steps.
inline constexpr double kShortestLocalPath = 2.5, kLongestLocalPath = 5, kLocalPace = 1.3;
/// The gaps at which warm-up notes each count's information, and takes up the means, are the step
/// over these.
inline constexpr std::size_t kCellGapDivisor = 25, kCellWindowDivisor = 3;
/// Bounds on the chance that a pair is offered an edge. The lower finds edges that warm-up missed,
/// and the upper keeps an edge with even odds from alternating. While it learns, warm-up has a
/// higher lower bound.
inline constexpr double kLeastPairShare = 0.001, kMostPairShare = 0.9, kExploredPairShare = 0.02;
/// The factor on that chance is within these bounds, and aims at this many offers beside
/// deletions.
inline constexpr double kLeastOfferFactor = 0.01, kMostOfferFactor = 10, kOffersPerUnit = 1.2,
                        kOffersPerEdge = 2;
/// The power of the odds' root. At 1 most flips are accepted, but the edges that stay longest are
/// offered too seldom. And the margin on its logarithm, in about twice its standard errors.
inline constexpr double kOfferPower = 0.75, kEvidenceMargin = 0.5;
/// What other pairs say of a pair's variance counts as this many of its own offers. Beyond the sd,
/// the spread is mostly that of a long lower tail.
inline constexpr double kPooledOffers = 6, kNormalEvidenceSd = 6;
/// The weight that a pair's past evidence keeps, whenever offers take it up. It keeps far less in
/// the first steps, at most a quarter of warm-up, whose trend would pass for variance.
inline constexpr float kKeptEvidence = 0.8F, kKeptEarlyEvidence = 0.1F;
inline constexpr std::size_t kEarlyEvidenceSteps = 50;
/// Offers take up what was learned after gaps of the step over this.
inline constexpr std::size_t kOfferGapDivisor = 6;
/// Passes of rewires in a sweep. An edge takes part in all of them if its centre adds this variance
/// to its evidence, and else by the square of its share: lighter edges come and go by flips.
inline constexpr int kRewirePasses = 12;
inline constexpr double kRewiredVariance = 12;
/// Rewires go by this power of the chance of an offer, which is too low for a pair whose rival was
/// mostly present.
inline constexpr double kRewirePower = 0.6;
/// Threads share a round of offers if it covers this many counts.
inline constexpr std::size_t kFewestOfferedCells = 1000;
/// Warm-up splits a sweep until the exact test undoes this share of its batches. Each test costs as
/// much as 200 offers.
inline constexpr double kUndoneBatchShare = 0.22, kBatchRate = 0.3;
/// Beside a NationalCompensation, the `shift` of a LevelApproximation, and the largest share of a
/// row's total that its reference may give to lambda.
inline constexpr double kCompensatedShift = 1, kMostEpidemicShare = 0.95;

// Default lengths.

inline constexpr RunLength kPublishedLength{20000, 2000, 50}, kSmallLength{500, 2000, 1};
/// A negative binomial step costs twice a Poisson one.
inline constexpr RunLength kPoissonGraphLength{450, 2000, 2}, kNegbinGraphLength{300, 2000, 1};
inline constexpr RunLength kLargeLength{300, 1000, 1}, kShockLength{200, 500, 1};
/// With --history the posterior is nearly normal, and warm-up need only climb and set a step size.
inline constexpr RunLength kHistoryLength{60, 500, 1};
/// A small table's change points come and go slowly, and its steps are cheap.
inline constexpr std::size_t kSmallChangepointThinning = 3;

// Warm-up.

/// Annealing starts at the power of the likelihood at which a unit has as much information as this
/// many cases, too little to fix its degree. A fit with shocks is not annealed: a weak likelihood
/// leaves it no edges, and a field that is too smooth for hundreds of steps.
inline constexpr double kAnnealedCasesPerUnit = 300;
/// The share of warm-up that anneals. It leaves a large Poisson fit half as many edges again as it
/// needs, and the rest of warm-up must shed them.
inline constexpr double kAnnealingShare = 0.6, kLargePoissonAnnealingShare = 0.4;
/// The highest default for --lowest-power, so that replicas differ even where the data are weak.
inline constexpr double kHighestLowestPower = 0.3;
/// The percentages of warm-up for which these stay at their start, while the graph takes shape.
/// Free at once, migration would fall to 0, where the data say nothing of the graph, and
/// import_coefficient would explain the large units' levels, which leaves them too few edges.
inline constexpr std::size_t kHoldMigrationPercent = 5, kHoldImportPercent = 40;

/// Costly adaptation stops at this percentage of warm-up; the rest tunes step sizes to the result.
inline constexpr std::size_t kAdaptationPercent = 90;
/// The first steps, and at most a third of warm-up, go uphill by Fisher scoring from a wild start.
inline constexpr std::size_t kSettlingSteps = 12;
/// Chains from an earlier fit warm up for this share of the usual steps, and as much more as the
/// share of rows that are new. They start within about a posterior sd of where they belong.
inline constexpr double kRewarmingShare = 0.05;
inline constexpr std::size_t kFewestRewarmingSteps = 10;
/// The chain on the summed series of --two-stage, whose steps are cheap.
inline constexpr RunLength kFirstStageLength{500, 2000, 1};

// Hamiltonian Monte Carlo.

/// An update of the metric costs many gradients, so the gap to the next is the step over this.
inline constexpr std::size_t kMetricGapDivisor = 12;
inline constexpr double kMetricWeight = 0.3;  ///< Of an update, so that about three are averaged.
/// Directions with less information than this, 1 / sd^2, get steps as if they had it.
inline constexpr double kLeastInformation = 0.05;
/// In turns with the graph, trajectories last at least this times pi, and so overrelax further.
inline constexpr double kShortestTrajectoryInTurns = 0.7;
inline constexpr double kLagShare = 0.2;  ///< Of turns that move lag_decay, at twice the cost.

/// Up to this many edges, the edge prior's coefficients also make this many random walks.
inline constexpr double kMostRidgeWalkEdges = 20;
inline constexpr int kRidgeWalks = 5;

// Lambda and missing counts.

/// Of proposals from an approximate conditional. The rest are random walks, which cover its tails.
inline constexpr double kIndependenceShare = 0.7;
inline constexpr double kLevelWalkScale = 2.5;  ///< In sds: near the best for one dimension.
/// Beside a NationalCompensation, this share of levels is reflected instead, of those whose
/// logarithm has less than this sd. A wider one is skewed, and its own counts are what hold it.
inline constexpr double kReflectedShare = 0.95, kMostReflectedSpread = 0.3;
/// Windows in a step: a few, and more for long series and for many change points.
inline constexpr double kFewestWindows = 2, kTimesPerWindow = 100;
struct WindowMix {
  double per_changepoint;
  std::size_t first_widths;  ///< A window starts at any of these, each twice the last.
  int tempered_every;
};
/// Beside a NationalCompensation the approximation is good, and rival paths of lambda differ for
/// months, which one window must span.
inline constexpr WindowMix kPlainWindows{0.5, 1, 2}, kCompensatedWindows{1.25, 3, 6};
/// Change points that are closer than this, on average, share their windows, and add no more.
inline constexpr double kCrowdedSegment = 8;
/// A window costs its width squared. It doubles with a chance of one in kWindowDoublingOdds, above
/// 4 so that the wide ones cost less in all than the narrow.
inline constexpr std::size_t kNarrowestWindow = 12, kWidestWindow = 768, kWindowDoublingOdds = 6;
/// A narrower window is weighed in less time than threads take to share it out.
inline constexpr std::size_t kFewestSharedNodes = 24;
/// An overstated gain is refused for good, so with many counts some windows temper the
/// approximation by one of these. For a deep dip in overdispersed counts it is out by 2 to 4 times.
inline constexpr double kMildWindowPower = 0.7, kStrongWindowPower = 0.2;
/// The reference lambda's precision in a step of Fisher scoring: as if it were known to about 30%.
inline constexpr double kReferencePrecision = 10;

// The surrogate likelihood of the graph, and the proposal distribution of neighbours.

/// An update costs as much as many sweeps, so the gap to the next is the step over this.
inline constexpr std::size_t kSurrogateGapDivisor = 5;
/// Of an update. The last follows a short gap, and so has seen fewer graphs.
inline constexpr double kSurrogateWeight = 0.35, kLastSurrogateWeight = 0.2;
/// One proposal in this many is uniform, so that no pair is out of reach.
inline constexpr std::uint64_t kUniformEvery = 16;
/// The weight of pairs that score well, beside 1 for those that warm-up saw linked.
inline constexpr double kUnseenShare = 0.6;
/// Block updates are for data that the surrogate fits poorly, so they take its odds to this power.
inline constexpr double kBlockSurrogatePower = 0.7;

// Effort: a factor on the trials of a sweep, which warm-up adapts until the work meets an aim.

inline constexpr double kFirstEffort = 2, kLeastEffort = 0.1, kMostEffort = 12;
/// The power of aim over work in an update. The work of paths varies widely from sweep to sweep,
/// and a rank with busier chains keeps the others waiting.
inline constexpr double kEffortRate = 0.2, kPathEffortRate = 0.04;
/// Visits by paths, long and short, per edge and unit: enough to keep up with the coefficients.
inline constexpr double kPathVisitAim = 3, kShortPathVisitAim = 1.5;
/// The cost of nonequilibrium moves in block updates per unit, about that of the updates.
inline constexpr double kSwitchAim = 0.6, kSwitchTrialsPerEffort = 0.5;
/// Below this curvature the graph outruns the coefficients. Sweeps are then cheaper: no trades,
/// fewer block updates, and fewer nonequilibrium moves, on lighter edges.
inline constexpr double kLooseCurvature = 1, kLooseBlockFactor = 0.75, kLooseSwitchAim = 0.15,
                        kLooseSwitchCostDivisor = 3;

// Alternating paths.

/// Paths trust the surrogate. So with this chance a sweep of them ends with block updates of this
/// share of the units, which it cannot trap. Long paths' sweeps are more, and seldom need that.
inline constexpr double kRescueChance = 0.25, kPinnedRescueChance = 0.03, kRescueShare = 0.1875;
/// Per unit. Most starts are declined at once, above all those of long paths.
inline constexpr double kPathStartsPerEffort = 20, kShortPathStartsPerEffort = 5;
/// The most that ending at a unit weighs beyond its posterior, as a logarithm. More gives shorter
/// paths, and kMostPathVisits bounds the rare long one.
inline constexpr double kPathEndWeight = 2.5;
inline constexpr int kMostPathVisits = 300;
/// Candidates for a new neighbour, per usual neighbour: enough that one has about the right level.
/// Short paths can do with any level, and take the fewest.
inline constexpr double kPathDrawsPerNeighbour = 4;
inline constexpr std::size_t kFewestPathDraws = 12, kMostPathDraws = 48;

// Node-wise block updates and nonequilibrium moves. An edge's "cost" is as for least_switch_cost.

/// Candidates per usual neighbour. Replacing a hub takes several others, and so more candidates.
inline constexpr double kBlockDraws = 3, kSwitchDraws = 6;
/// Trials per candidate. Most are refused on their levels alone, at no cost.
inline constexpr std::size_t kPairTrades = 3, kTripleTrades = 2;
/// The log of a unit effect's step over unit_sd is uniform on this range, which needs no tuning.
inline constexpr double kLeastLogEffectStep = -2, kMostLogEffectStep = 0.5;
/// Hubs are picked by this power of their level: the largest fix coefficients that all units share.
/// A higher power starves the middling ones, whose edges to small units have two modes as well.
inline constexpr double kHubPower = 3.5;
/// The cost is estimated by a parabola, which overstates large values.
inline constexpr double kMostSwitchCost = 60;
/// Stages grow with the cost, so that each loses little. Each tries kStageShare of the candidates.
inline constexpr int kFewestStages = 4;
inline constexpr double kCostPerStage = 2, kStageShare = 0.3;
/// An addition goes on with the log chance (gain + slack) / kSwitchScreenScale. The gain is that of
/// shrinking all other edges alike, which loses what dropping the weakest would keep. Hence the
/// slack: kSwitchSlack - cost / kCostPerSlack, which is less where the move is dearer.
inline constexpr double kSwitchSlack = 19, kCostPerSlack = 6, kSwitchScreenScale = 1.5,
                        kLeastLogSwitchChance = -20;

// Parallel tempering of a surrogate.

/// It has several replicas if one wrong edge costs this much in log-likelihood, at the running mean
/// of migration or at kLeastBarrierMigration, since a chain on a wrong graph tends to shrink
/// migration.
inline constexpr double kBlockingBarrier = 15, kLeastBarrierMigration = 0.1,
                        kMigrationMeanWeight = 0.05;
inline constexpr std::size_t kTemperingUpdates = 20;  ///< In warm-up. Each costs units cubed.
/// The hottest replica's barrier, summed over a unit's pairs, at which a typical flip is easy.
inline constexpr double kHottestBarrier = 8;
/// Neighbouring replicas differ in log curvature by this over the root of the number of units,
/// which keeps exchanges likely. Memory bounds their number.
inline constexpr double kReplicaSpacing = 2.2;
inline constexpr std::size_t kMostReplicas = 24;
inline constexpr int kReplicaSweeps = 10, kSearchingReplicaSweeps = 14;  ///< In a step.
/// A vague normal prior on the strength of edges, with mean 0.3.
inline constexpr double kVagueStrengthSlope = 3, kVagueStrengthCurvature = 10;
inline constexpr double kFarBetter = 12;  ///< A gap in log density that chance does not explain.

/// Added to a coordinate's information, it holds that one and leaves the others their metric given
/// it.
inline constexpr double kHeldInformation = 1e10;

}  // namespace epiweave::two_component::tuning
