#include "models/two_component/sampler/chain.hpp"

#include <cmath>

#include "models/two_component/model/priors.hpp"
#include "models/two_component/sampler/imputation.hpp"

namespace epiweave::two_component {
namespace {

double log_uniform(Random& random, double low, double high) {
  return std::exp(random.uniform(std::log(low), std::log(high)));
}

double starting_value(const Spec& spec, Block block, std::size_t k, double level, Random& random) {
  const bool lasting = spec.has(kDispersionEffect) || level < tuning::kRareCount;
  switch (block) {
    case kGamma:
      if (k > 0) return random.normal(0, 0.3);
      return (spec.history ? 0 : std::log(level / 2)) + random.normal(0, 0.5);
    case kShockPower:
    case kIncidencePower:
    case kHistoryCoefficient:
    case kDispersionHistory:
      return random.normal(0, 0.1);
    case kTimeSd:
      return log_uniform(random, 0.05, 0.5);
    case kTrend:
      return random.normal(0, 0.2) * spec.period / static_cast<double>(spec.steps);
    case kMigration:
      return log_uniform(random, 0.06, 0.35);
    case kEdgeWeight:
      return log_uniform(random, 0.04, 0.16);
    case kNationalSd:
    case kNationalDrift:
    case kRegionalSd:
    case kRegionalDrift:
    case kLocalSd:
    case kLocalDrift:
      return log_uniform(random, 0.1, 0.5);
    case kNationalPersistence:
      return random.uniform(0.4, 0.85);
    // These two can have a mode in which the fast shocks are scatter from row to row, and one in
    // which they last for weeks. Where units have their own overdispersions to take that scatter,
    // the second has forecast better, and chains cannot climb to it from the first. Rare counts
    // show no such scatter, and the drifts would grow in place of fast shocks that began as that.
    case kShockPersistence:
      return lasting ? random.uniform(0.7, 0.88) : random.uniform(0.3, 0.75);
    case kDriftPersistence:
      return random.uniform(lasting ? 0.97 : 0.91, 0.99);
    case kSteadyShare:
      return random.uniform(0.1, 0.6);
    case kRegionalRange:
      return spec.shocks->modes.spacing * log_uniform(random, 1, 8);
    case kLagDecay:
      return random.uniform(0.2, 0.8);
    case kWeightCoefficient:
      return random.normal(k == 0 ? -std::log(spec.units) : 0, 0.3);
    case kPowerLawDecay:
    case kLambdaShape:
      return random.uniform(1, 4);
    case kOverdispersion:
      // Given more, a young field grows smooth, and is slow to take over the rest.
      return spec.shocks ? log_uniform(random, 0.02, 0.1) : log_uniform(random, 0.2, 0.8);
    case kUnitSd:
    case kEpidemicSd:
    case kImportSd:
    case kDispersionSd:
    case kLambdaMean:
      return log_uniform(random, 0.2, 0.8);
    case kEdgeDensity:
      // The numerator is about a unit's expected degree.
      return std::min(0.5, (spec.shocks ? log_uniform(random, 0.05, 2) : random.uniform(1, 6)) /
                               static_cast<double>(spec.units));
    default:
      return random.normal(0, 0.2);
  }
}

}  // namespace

TwoComponentChain::TwoComponentChain(const Spec& spec, State start, MovePointer moves,
                                     Random random, double power)
    : plan_(spec),
      work_(spec, std::move(start), random),
      recorder_(spec),
      moves_(std::move(moves)) {
  work_.final_power = power;
  disable_moves(*moves_, spec.chosen.disabled_moves);
}

State dispersed_state(const Spec& spec, Random& random) {
  State state{draw_parameters(spec, random), spec.data.graph, {}};
  if (spec.prior_only) {
    state.graph = draw_graph(spec, state.parameters, random);
    if (spec.shocks) state.shocks = spec.shocks->draw(state.parameters, random);
    return state;
  }
  const std::vector<double> typical = typical_counts(spec);
  const double level = mean_count(spec);
  for (std::size_t b = 0; b < kBlocks; ++b) {
    const BlockSpec& block = spec.blocks[b];
    for (std::size_t k = 0; k < block.size; ++k) {
      const double value = starting_value(spec, static_cast<Block>(b), k, level, random);
      const bool allowed =
          block.priors.empty() || std::isfinite(block.priors[k].log_density(value));
      if (block.is_free(k) && allowed) state.parameters.values[b][k] = value;
    }
  }
  if (!spec.fixed_levels) {
    for (double& value : state.parameters.lambda.levels) value = random.uniform(0.15, 0.7);
  }
  if (spec.shocks) state.shocks.resize(spec.units * spec.shocks->length());
  // Shocks that grew around a random edge from a city could hold it for good.
  if (spec.infer_graph && !spec.shocks) {
    const double edges = random.uniform(0.25, 3) * static_cast<double>(spec.units);
    for (int k = 0; k < edges; ++k) {
      const Edge edge = pair_at(random.below(pair_count(spec.units)));
      state.graph.add_edge(edge.from, edge.to);
    }
  }
  for (const Cell& cell : spec.missing) state.imputed.push_back(random.poisson(typical[cell.unit]));
  return state;
}

void TwoComponentChain::step(const Stage& stage) {
  while (retune(stage)) {
  }
  advance(inherited_.shifted(stage), inherited_.steps == 0);
  if (recording_ && work_.spec.shocks && !stage.warming() && work_.final_power == 1)
    work_.shock_record.add(work_.spec, work_.state, [&] { return draw(); });
}

bool TwoComponentChain::retune(const Stage& own_stage) {
  const Stage stage = inherited_.shifted(own_stage);
  // It repeats as much of warm-up as the chain had done. A position from after warm-up is in the
  // posterior already, and annealing would only lose it.
  if (retuning_.steps_done >= std::min(stage.step, stage.warmup)) retuning_.due = false;
  if (!retuning_.due) return false;
  advance({retuning_.steps_done++, stage.warmup}, stage.warming() && inherited_.steps == 0);
  return true;
}

void TwoComponentChain::advance(const Stage& stage, bool anneal) {
  work_.stage = stage;
  // Warm-up anneals, or strong data would freeze a chain in the first graph that roughly fits.
  const double length = plan_.annealing_share * static_cast<double>(stage.warmup);
  const double heat = anneal ? std::fmax(1 - static_cast<double>(stage.step) / length, 0) : 0;
  work_.likelihood.set_power(
      std::min(std::pow(plan_.initial_power, heat * std::sqrt(heat)), work_.final_power));
  // A step must depend on the state alone, or a resumed run would differ from an unbroken one.
  if (work_.likelihood.rounds()) work_.likelihood.reset(work_.state);
  moves_->run(work_);
}

Draw TwoComponentChain::draw() const {
  return recorder_.to_draw(work_.state, work_.log_posterior(), work_.likelihood.total());
}

std::vector<MoveTally> TwoComponentChain::tallies() const {
  std::vector<MoveTally> all = moves_->tallies();
  for (std::size_t k = 0; k < std::min(all.size(), inherited_.tallies.size()); ++k) {
    all[k].proposed -= inherited_.tallies[k].proposed;
    all[k].accepted -= inherited_.tallies[k].accepted;
  }
  return all;
}

SamplerReport TwoComponentChain::report() const {
  SamplerReport report{plan_.settings(), {}, retuning_.times};
  for (const Move* move : moves_->members()) {
    for (const auto& [tally, seconds, enabled] : move->accounts()) {
      if (!tally.name.empty()) report.moves.push_back({tally.name, enabled, seconds});
    }
  }
  return report;
}

void TwoComponentChain::archive(Archive& archive) {
  archive.restoring() ? checkpoint().restore(archive, true) : checkpoint().save(archive);
}

}  // namespace epiweave::two_component
