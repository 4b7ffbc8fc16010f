#pragma once

#include <functional>
#include <string>
#include <vector>

#include "base/text.hpp"
#include "families/option_words.hpp"
#include "families/two_component.hpp"
#include "models/two_component/sampler/chain.hpp"
#include "support/monte_carlo.hpp"

namespace epiweave::two_component {

/// Option words that also stand for the settings that they spell.
struct Configuration : Options {
  operator Settings() const { return settings_from<Settings>(*this); }
};

/// From text such as "family=negbin fix=lambda=0.3".
inline Configuration options_from(const std::string& text) {
  Configuration options;
  for (const std::string& item : split(text, ' ')) {
    if (item.empty()) continue;
    const std::size_t equals = item.find('=');
    const std::string name = item.substr(0, equals);
    std::vector<std::string> values = options.list(name);
    values.push_back(equals == std::string::npos ? "true" : item.substr(equals + 1));
    options.set(name, Options::Entry{values, "", true});
  }
  const ModelFamily& family = two_component_family();
  options.add_defaults(family.data_options()).add_defaults(family.model_options());
  options.add_defaults(family.simulation_options());
  return options;
}

inline Data reference_data(const std::string& name) {
  std::vector<std::string> notes;
  Options options = options_from("");
  options.set("counts", EPIWEAVE_SOURCE_DIR "/tests/data/" + name + ".csv");
  return read_data(options, notes);
}

/// Units on a ring, with populations, places, a covariate of each kind, and counts of 0.
inline Data ring_frame(std::size_t units, std::size_t steps) {
  Random random(units);
  Data data;
  data.graph = Graph(static_cast<int>(units));
  for (std::size_t i = 0; i < units; ++i) {
    data.units.push_back("u" + std::to_string(i));
    for (const char* column : {"population", "x", "y", "income"})
      data.by_unit[column].push_back(random.uniform(1, 2));
    data.graph.add_edge(static_cast<int>(i), static_cast<int>((i + 1) % units));
  }
  for (std::size_t t = 0; t <= steps; ++t) data.times.push_back(std::to_string(t));
  data.counts.resize(units * (steps + 1));
  return data;
}

/// The same, with what the flags `covariates`, `offsets` and `holidays` in `settings` stand for,
/// and any given weights.
inline Data frame_for(const std::string& settings, std::size_t units, std::size_t steps) {
  Data data = ring_frame(units, steps);
  const Options options = options_from(settings);
  Random random(steps);
  for (std::size_t k = 0; k < data.counts.size() && options.has("covariates"); ++k) {
    data.by_cell["rain"].push_back(random.exponential());
    data.by_cell["fair"].push_back(random.bernoulli(0.2) ? 1 : 0);
  }
  for (std::size_t k = 0; k < data.counts.size() && options.has("offsets"); ++k)
    data.offsets["people"].push_back(random.uniform(50, 200));
  if (options.has("holidays")) data.holidays = {"3", "4", "11", "20"};
  const bool given = options.text("weights") == "given" || options.text("weights") == "shares";
  for (std::size_t k = 0; k < units * units && given; ++k)
    data.by_pair[kLinkWeight].push_back(random.bernoulli(0.3) ? random.exponential() : 0);
  return data;
}

inline const std::string kTamePriors =
    "period=12 prior=gamma=0,0.4 prior=gamma[0]=0.7,0.3 prior=lambda=4,12 prior=migration=3,9 "
    "prior=edge_density=3,6 prior=overdispersion=2,10 prior=trend=0,0.05 prior=unit_sd=gamma(4,10) "
    "prior=epidemic_sd=gamma(4,20) prior=import_sd=gamma(4,10) prior=epidemic_season=0,0.2 "
    "prior=lambda_mean=8,24 prior=unit_coefficient=0,0.3 prior=time_coefficient=0,0.3 "
    "prior=cell_coefficient=0,0.3 prior=epidemic_coefficient=0,0.2 "
    "prior=calendar_coefficient=0,0.2 "
    "prior=history_coefficient=0,0.08 prior=dispersion_history=0,0.2 "
    "prior=dispersion_calendar=0,0.3 "
    "prior=dispersion_sd=gamma(4,8) prior=time_sd=gamma(4,20) "
    "prior=national_sd=gamma(4,20) prior=regional_sd=gamma(4,20) prior=local_sd=0,0.2 "
    "prior=national_drift=0,0.15 prior=regional_drift=0,0.15 prior=local_drift=0,0.1 "
    "prior=steady_share=0,0.6 "
    "prior=weight_coefficient[0]=-3,0.5 initial-count=3 max-count=2000 ";

/// Every extension that can go with any kind of link.
inline const std::string kExtensions =
    "family=negbin harmonics=2 trend unit-effects unit-covariates=income epidemic-harmonics=1 "
    "epidemic-unit-effects import-unit-effects import-covariates=log(population) lags=3 "
    "hierarchical-lambda missing-share=0.05 ";

/// Further terms: those that can go with shocks, and those that cannot.
inline const std::string kUnitTerms = "unit-overdispersion offsets covariates ";
inline const std::string kTimeTerms =
    "epidemic-covariates=log(rain),fair weekday-effects calendar-effects holidays ";
inline const std::string kHistory =
    "history family=negbin prior=gamma[0]=0,0.1 prior=gamma=0,0.1 graph=ring covariates trend "
    "unit-covariates=income calendar-effects holidays missing-share=0.1 ";

inline constexpr EdgePlan kPathsAlone{
    .path_curvature = -1, .rescues = false, .fewest_path_visits = 200};
inline constexpr EdgePlan kNodeBlocksAlone{.block_share = 1, .least_switch_cost = 1e300};
inline constexpr EdgePlan kNonequilibriumAlone{.block_share = 1e-300, .least_switch_cost = -1};

inline Simulation usable_simulation(const Options& options, const Data& frame, Random& random) {
  while (true) {
    Simulation simulation = two_component_family().simulate(options, to_tree(frame), random);
    if (simulation.usable) return simulation;
  }
}

/// The state that a simulation was drawn from.
inline State true_state(const Spec& spec, const Simulation& simulation) {
  const Recorder recorder(spec);
  Draw draw{{}, simulation.members};
  for (const Variable& variable : recorder.layout().variables) {
    for (std::size_t k = 0; k < variable.size; ++k) {
      const auto value = simulation.truth.find(variable.element_name(k));
      draw.values.push_back(value == simulation.truth.end() ? 0 : value->second);
    }
  }
  State state = recorder.to_state(draw);
  if (spec.shocks) state.shocks = simulation.data.at("simulation", "field").numbers;
  return state;
}

inline MoveTally tally_of(const Chain& chain, const std::string& name) {
  for (const MoveTally& tally : chain.tallies()) {
    if (tally.name == name) return tally;
  }
  throw std::out_of_range("no tally " + name);
}

inline std::vector<Draw> sample(Chain& chain, RunLength length) {
  std::vector<Draw> kept;
  for (std::size_t step = 0; kept.size() < length.draws; ++step) {
    chain.step({step, length.warmup});
    if (step >= length.warmup && step % length.thin == 0) kept.push_back(chain.draw());
  }
  return kept;
}

inline DrawsInMemory sample(const Model& model, std::size_t chains, RunLength length) {
  DrawsInMemory draws;
  for (std::size_t c = 0; c < chains; ++c) {
    const auto chain = model.start(Random(1, c));
    draws.by_chain.push_back(sample(*chain, length));
    draws.states.push_back(to_bytes(*chain));
  }
  return draws;
}

inline ChainDraws trace(const Model& model, const DrawsInMemory& draws, const std::string& name,
                        std::size_t element = 0) {
  ChainDraws values;
  const std::size_t place = model.layout().offset(name) + element;
  for (const auto& chain : draws.by_chain) {
    values.emplace_back();
    for (const Draw& draw : chain) values.back().push_back(draw.values[place]);
  }
  return values;
}

}  // namespace epiweave::two_component
