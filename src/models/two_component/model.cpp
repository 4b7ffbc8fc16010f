#include "models/two_component/model.hpp"

#include "models/two_component/posterior/derived.hpp"
#include "models/two_component/sampler/chain.hpp"
#include "models/two_component/sampler/tempered_chain.hpp"
#include "models/two_component/sampler/two_stage.hpp"

namespace epiweave::two_component {
namespace {

Spec staged_spec(const Settings& settings, Data data) {
  Spec spec(settings, std::move(data));
  if (spec.two_stage) fix_from_summed_series(spec, settings);
  return spec;
}

}  // namespace

TwoComponentModel::TwoComponentModel(const Settings& settings, Data data)
    : spec_(staged_spec(settings, std::move(data))), recorder_(spec_) {
  // A wrong name is refused before any chain starts.
  if (!settings.disabled_moves.empty()) disable_moves(*schedule(spec_), settings.disabled_moves);
}

RunLength TwoComponentModel::default_length() const {
  return SamplerPlan(spec_).length;
}

double TwoComponentModel::bytes_per_chain() const {
  const auto units = static_cast<double>(spec_.units);
  const double cells = units * static_cast<double>(padded_length(spec_.steps) + 32);
  const double width = spec_.precision == Precision::kSingle ? 4 : 8;
  // Shocks add 28 grids, and their record, with two copies of it on their way to a checkpoint.
  // The layers by unit and time have three grids at most, and one for each of their own columns.
  const auto columns =
      static_cast<double>(spec_.terms.cells.columns.size() + spec_.terms.offsets.columns.size() +
                          spec_.terms.epidemic_cells.columns.size());
  const double layers = (spec_.history ? 4 : 0) + (columns > 0 ? columns + 4 : 0) +
                        (spec_.has(kDispersionHistory) ? 3 : 0);
  const double per_cell = (5 + layers) * width + (spec_.shocks ? 32 * width + 160 : 0);
  const bool informed = spec_.infer_graph && !spec_.published && !spec_.shocks;
  // The edge surrogate's tables, and two copies of them on their way to a checkpoint.
  const double per_pair = informed ? 50 : spec_.weights || spec_.shocks ? 24 : 0;
  const double pairs = spec_.weights ? static_cast<double>(spec_.weights->size()) : units * units;
  // Two dozen replicas, each with a product for every three units.
  const double replicas =
      informed && spec_.units <= tuning::kMostTemperedUnits ? 250 * units * units * units : 0;
  return (cells * per_cell + pairs * per_pair + replicas) * static_cast<double>(spec_.temperatures);
}

std::unique_ptr<Chain> TwoComponentModel::start(Random random) const {
  if (spec_.temperatures > 1) return std::make_unique<TemperedChain>(spec_, random);
  State state = dispersed_state(spec_, random);
  return std::make_unique<TwoComponentChain>(spec_, std::move(state), schedule(spec_), random);
}

Handover TwoComponentModel::take_over(const Model& earlier, std::size_t warmup) const {
  Predecessor before =
      predecessor_of(spec_, dynamic_cast<const TwoComponentModel&>(earlier).spec_, warmup);
  return {to_bytes(before), rewarming_steps(spec_, before)};
}

std::unique_ptr<Chain> TwoComponentModel::start_from(const Bytes& note, const Bytes& state,
                                                     Random random) const {
  Predecessor before;
  from_bytes(note, before);
  std::unique_ptr<Chain> chain = start(random);
  Archive archive(state);
  if (auto* tempered = dynamic_cast<TemperedChain*>(chain.get())) {
    tempered->inherit(archive, before);
  } else {
    dynamic_cast<TwoComponentChain&>(*chain).checkpoint().inherit(archive, before);
  }
  return chain;
}

NamedValues TwoComponentModel::scored(const Draw& draw) const {
  NamedValues values = Model::scored(draw);
  if (!spec_.prior_only)
    values["log_likelihood"] = draw.values[layout().offset("log_likelihood_total")];
  return values;
}

Tree TwoComponentModel::derive(const DrawSource& draws, Random random) const {
  const Posterior posterior{spec_, recorder_, draws};
  PosteriorSummary summary;
  if (!spec_.history) summarise_draws(posterior, summary);
  if (spec_.two_stage) {
    summary.warn(
        "--two-stage holds the change points and the season at estimates, so intervals are too "
        "narrow. Leave it out for the exact posterior.");
  }
  if (spec_.history && static_cast<double>(spec_.steps) < spec_.period) {
    summary.warn(
        "The fit has less than one season of rows, so its forecasts know no season and carry "
        "recent "
        "growth on unchecked. Trust only the first few steps.");
  }
  if (spec_.chosen.size_scaling && !spec_.has(kShockPower))
    summary.note(
        "--size-scaling has no effect without --shocks and units of different populations.");
  if (spec_.chosen.incidence_scaling && !spec_.incidence)
    summary.note("--incidence-scaling has no effect without --shocks and several units.");
  if (spec_.prior_only && !spec_.shocks) return summary.finish();
  ShockMoments moments;
  // Each state costs a pass over all counts, so large tables get fewer.
  const std::vector<State> states = posterior.states(
      std::clamp<std::size_t>((spec_.shocks ? 12000000 : 25000000) / spec_.data.counts.size(), 20,
                              400),
      &moments);
  if (spec_.shocks) summarise_shocks(spec_, states, moments, summary);
  if (spec_.prior_only) return summary.finish();
  if (!spec_.history) summarise_spread(spec_, states, summary);
  const FittedParts fitted = summarise_fit(spec_, states, Random(random()), summary);
  if (spec_.shocks) summarise_outbreaks(spec_, moments, fitted, summary);
  if (spec_.holdout > 0) summarise_holdout(spec_, states, random, summary);
  return summary.finish();
}

Forecast TwoComponentModel::forecast(const DrawSource& draws, std::size_t horizon,
                                     Random random) const {
  return two_component::forecast({spec_, recorder_, draws}, horizon, random);
}

}  // namespace epiweave::two_component
