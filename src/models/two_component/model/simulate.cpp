#include "models/two_component/model/simulate.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/error.hpp"
#include "models/two_component/model/priors.hpp"
#include "models/two_component/model/process.hpp"
#include "models/two_component/model/record.hpp"

namespace epiweave::two_component {
namespace {

/// `--truth` is `--fix` for the simulation alone.
Spec with_truth_fixed(const Settings& settings, const FixedValues& truth, const Data& frame) {
  Settings both = settings;
  for (const auto& [name, values] : truth) both.fixed[name] = values;
  try {
    return {both, frame};
  } catch (const SettingError& error) {
    if (truth.empty() || error.option() != "fix") throw;
    const Spec without_truth(settings, frame);  // Throws if `--fix` itself is at fault.
    reject_setting("truth", error.cause());
  }
}

Graph true_graph(const Spec& spec, const SimulationSettings& how, const Parameters& parameters,
                 Random& random) {
  if (!spec.linked()) return spec.data.graph;
  if (how.true_graph) return spec.data.true_graph;
  if (!how.n_edges || !spec.infer_graph) return draw_graph(spec, parameters, random);
  const std::size_t pairs = pair_count(spec.units);
  Graph graph(static_cast<int>(spec.units));
  check_whole("n-edges", *how.n_edges, 0, static_cast<double>(pairs));
  for (int left = *how.n_edges; left > 0;) {
    const Edge edge = pair_at(random.below(pairs));
    if (graph.add_edge(edge.from, edge.to)) --left;
  }
  return graph;
}

NamedValues named_truth(const Spec& spec, const State& state) {
  NamedValues truth;
  const auto name_each = [&](const std::string& name, const auto& values, std::size_t first) {
    for (std::size_t k = 0; k < values.size(); ++k) {
      truth[fmt::format("{}[{}]", name, first + k)] = static_cast<double>(values[k]);
    }
  };
  for (std::size_t b = 0; b < kBlocks; ++b) {
    const BlockSpec& block = spec.blocks[b];
    if (!block.dimension.empty()) {
      name_each(block.name, state.parameters.values[b], 0);
    } else if (block.size > 0) {
      truth[block.name] = state.parameters.values[b][0];
    }
  }
  const LambdaPath& path = state.parameters.lambda;
  const std::vector<double> lambda = path.by_time(spec.steps);
  name_each("lambda_t", lambda, 1);
  name_each("changepoint", path.changepoints, 0);
  truth["lambda"] =
      std::accumulate(lambda.begin(), lambda.end(), 0.0) / static_cast<double>(spec.steps);
  truth["n_changepoints"] = static_cast<double>(path.changepoints.size());
  if (spec.linked() && !spec.weights)
    truth["n_edges"] = static_cast<double>(state.graph.edge_count());
  if (!state.imputed.empty()) {
    name_each("imputed", state.imputed, 0);
    truth["imputed_total"] = std::accumulate(state.imputed.begin(), state.imputed.end(), 0.0);
  }
  if (spec.shocks) name_each("shock", watched_shocks(spec, state), 0);
  return truth;
}

void put_shocks(const Spec& spec, const State& state, Group& group) {
  std::vector<double> logarithms;
  const ShockResponse response = spec.shock_response(state.parameters);
  for (std::size_t t = 1; t <= spec.steps; ++t) {
    for (const double factor : response.factors(spec.shocks->row(state, t)))
      logarithms.push_back(std::log(factor));
  }
  group["shocks"] = Array::matrix("time", "unit", spec.steps, spec.units, std::move(logarithms));
  group["field"] = Array::reals("field_cell", state.shocks);
}

}  // namespace

Simulation simulate(const Settings& settings, const SimulationSettings& how, Data frame,
                    Random& random) {
  const std::string cause = "it goes by the counts, which a simulation does not have yet. ";
  if (settings.auto_unit_overdispersion)
    reject_setting("auto-unit-overdispersion", cause + "Use --unit-overdispersion, or neither");
  if (settings.incidence_scaling) reject_setting("incidence-scaling", cause + "Leave it out");
  const Spec spec = with_truth_fixed(settings, how.truth, frame);
  State state{draw_parameters(spec, random), Graph(), {}};
  state.graph = true_graph(spec, how, state.parameters, random);
  FieldTerms field;
  if (spec.shocks) {
    state.shocks = spec.shocks->draw(state.parameters, random);
    if (spec.holdout > 0) field = spec.shocks->split(state, spec.steps).draw(random);
  }
  const TimeTerms terms = spec.time_terms(spec.steps + spec.holdout);
  Process process(spec, terms, state);
  process.follow(frame.counts);

  std::vector<double> counts(frame.counts.size(), NAN);
  for (std::size_t i = 0; i < spec.units; ++i)
    frame.counts[i] = counts[i] = std::round(how.initial_count * spec.offsets[i]);
  for (std::size_t t = 1; t <= terms.steps; ++t) {
    if (spec.shocks && t > spec.steps) {
      FieldDynamics(spec.shocks->spectrum(state.parameters)).advance(field, random);
      process.set_later_shocks(field_values(spec.shocks->modes, field));
    }
    process.fill_row(counts, t, random);
    for (std::size_t k = t * spec.units; k < (t + 1) * spec.units; ++k) {
      const bool hidden = how.missing_share > 0 && random.bernoulli(how.missing_share);
      // The condition may look only at what a fit will see.
      if (!hidden && !(counts[k] <= how.max_count)) return {{}, {}, {}, false};
      frame.counts[k] = hidden ? NAN : counts[k];
      if (hidden && t <= spec.steps && !spec.history) state.imputed.push_back(counts[k]);
    }
  }
  frame.true_graph = Graph();
  Simulation simulation{to_tree(frame), named_truth(spec, state), state.graph.pair_indices()};
  if (spec.shocks) put_shocks(spec, state, simulation.data["simulation"]);
  if (!spec.prior_only)
    simulation.truth["log_likelihood"] =
        process.log_likelihood(spec.history ? frame.counts : counts);
  return simulation;
}

std::map<std::string, CsvTable> simulation_tables(const Simulation& simulation) {
  const Data data = from_tree(simulation.data);
  std::map<std::string, CsvTable> tables;
  CsvTable& counts = tables[""];
  counts.header = data.units;
  counts.header.insert(counts.header.begin(), "t");
  for (std::size_t t = 0; t < data.times.size(); ++t) {
    std::vector<std::string>& row = counts.rows.emplace_back(1, data.times[t]);
    for (std::size_t i = 0; i < data.units.size(); ++i) row.push_back(csv_number(data.count(t, i)));
  }
  if (const Array* shocks = simulation.data.find("simulation", "shocks")) {
    CsvTable& table = tables["-shocks"];
    table.header = counts.header;
    for (std::size_t k = 0; k < shocks->numbers.size(); ++k) {
      if (k % data.units.size() == 0) table.rows.push_back({data.times[table.rows.size() + 1]});
      table.rows.back().push_back(csv_number(shocks->numbers[k]));
    }
  }
  if (simulation.truth.contains("n_edges")) {
    CsvTable& edges = tables["-edges"];
    edges.header = {"from", "to"};
    for (const std::uint32_t pair : simulation.members) {
      edges.rows.push_back({data.units[pair_at(pair).from], data.units[pair_at(pair).to]});
    }
  }
  return tables;
}

}  // namespace epiweave::two_component
