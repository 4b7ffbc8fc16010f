#include "models/two_component/model/record.hpp"

#include <fmt/format.h>

#include <numeric>

namespace epiweave::two_component {
namespace {

/// Up to `count` places in 0..size-1, evenly spread.
std::vector<std::size_t> spread_places(std::size_t size, std::size_t count) {
  count = std::min(count, size);
  std::vector<std::size_t> places;
  for (std::size_t k = 0; k < count; ++k) places.push_back((2 * k + 1) * size / (2 * count));
  return places;
}

std::vector<std::string> cell_labels(const Spec& spec, const std::vector<Cell>& cells) {
  std::vector<std::string> labels;
  labels.reserve(cells.size());
  for (const Cell& cell : cells)
    labels.push_back(fmt::format("{} {}", spec.data.times[cell.time], spec.data.units[cell.unit]));
  return labels;
}

}  // namespace

std::vector<Cell> watched_cells(const Spec& spec) {
  constexpr std::size_t kWatched = 3;
  std::vector<Cell> cells;
  for (const std::size_t t : spread_places(spec.steps, kWatched))
    cells.push_back({t + 1, (2 * cells.size() + 1) * spec.units / (2 * kWatched)});
  return cells;
}

std::vector<double> watched_shocks(const Spec& spec, const State& state) {
  std::vector<double> values;
  for (const auto [time, unit] : watched_cells(spec))
    values.push_back(state.shocks[unit * spec.shocks->length() + time - 1]);
  return values;
}

Recorder::Recorder(const Spec& spec) : spec_(spec) {
  std::vector<Variable>& variables = layout_.variables;
  for (const BlockSpec& block : spec.blocks) {
    if (!block.any_free()) continue;
    Variable variable = Variable::vector(block.name, block.dimension, block.size);
    variable.labels = block.labels;
    std::erase_if(variable.monitored, [&](std::size_t k) { return !block.is_free(k); });
    if (block.priors.empty()) variable.monitored = spread_places(block.size, 2);
    if (&block == &spec.blocks[kWeekEffect]) variable.monitored = spread_places(block.size, 2);
    variables.push_back(std::move(variable));
  }
  if (spec.infer_graph) {
    variables.push_back(Variable::scalar("n_edges"));
    layout_.set_group = "graph";
    layout_.set_universe = pair_count(spec.units);
  }
  if (spec.segment_count_varies()) variables.push_back(Variable::scalar("n_changepoints"));
  if (lambda_varies()) {
    const bool constant = spec.fixed_changepoints && spec.fixed_changepoints->empty();
    variables.push_back(Variable::scalar("lambda"));
    variables.push_back({.name = "lambda_t",
                         .dimension = "time",
                         .size = spec.steps,
                         .monitored = spread_places(spec.steps, constant ? 0 : 5),
                         .first_index = 1,
                         .labels = {&spec.data.times[1], &spec.data.times[spec.steps] + 1}});
  }
  if (!spec.missing.empty()) {
    variables.push_back(Variable::scalar("imputed_total"));
    Variable imputed{"imputed", "missing", spec.missing.size(),
                     spread_places(spec.missing.size(), 2)};
    imputed.labels = cell_labels(spec, spec.missing);
    variables.push_back(std::move(imputed));
  }
  if (spec.shocks) {
    const std::vector<Cell> cells = watched_cells(spec);
    Variable& shock = variables.emplace_back(Variable::vector("shock", "shock_cell", cells.size()));
    shock.labels = cell_labels(spec, cells);
  }
  variables.push_back(Variable::scalar("lp", "sample_stats"));
  variables.push_back({.name = "log_likelihood_total", .monitored = {}, .group = "sample_stats"});
}

Draw Recorder::to_draw(const State& state, double log_posterior, double log_likelihood) const {
  Draw draw;
  std::vector<double>& values = draw.values;
  const auto append = [&](const std::vector<double>& more) {
    values.insert(values.end(), more.begin(), more.end());
  };
  for (std::size_t b = 0; b < kBlocks; ++b) {
    if (spec_.blocks[b].any_free()) append(state.parameters.values[b]);
  }
  if (spec_.infer_graph) {
    draw.members = state.graph.pair_indices();
    values.push_back(static_cast<double>(draw.members.size()));
  }
  const LambdaPath& path = state.parameters.lambda;
  if (spec_.segment_count_varies()) values.push_back(static_cast<double>(path.changepoints.size()));
  if (lambda_varies()) {
    const std::vector<double> lambda = path.by_time(spec_.steps);
    values.push_back(std::accumulate(lambda.begin(), lambda.end(), 0.0) /
                     static_cast<double>(spec_.steps));
    append(lambda);
  }
  if (!spec_.missing.empty()) {
    values.push_back(std::accumulate(state.imputed.begin(), state.imputed.end(), 0.0));
    append(state.imputed);
  }
  if (spec_.shocks) append(watched_shocks(spec_, state));
  append({log_posterior, log_likelihood});
  return draw;
}

State Recorder::to_state(const Draw& draw) const {
  const auto read = [&](const std::string& name, std::size_t size) {
    const double* first = &draw.values[layout_.offset(name)];
    return std::vector<double>(first, first + size);
  };
  State state;
  for (std::size_t b = 0; b < kBlocks; ++b) {
    const BlockSpec& block = spec_.blocks[b];
    std::vector<double>& values = state.parameters.values[b];
    if (block.any_free()) values = read(block.name, block.size);
    for (std::size_t k = values.size(); k < block.size; ++k)
      values.push_back(block.fixed[k].value_or(0));
  }
  state.graph =
      spec_.infer_graph ? Graph(static_cast<int>(spec_.units), draw.members) : spec_.data.graph;
  LambdaPath& path = state.parameters.lambda;
  if (spec_.fixed_levels && spec_.fixed_changepoints) {
    path = {*spec_.fixed_changepoints, *spec_.fixed_levels};
  } else {
    const std::vector<double> lambda = read("lambda_t", spec_.steps);
    path.levels = {lambda[0]};
    for (std::size_t t = 1; t < spec_.steps; ++t) {
      if (lambda[t] == lambda[t - 1]) continue;
      path.changepoints.push_back(t);
      path.levels.push_back(lambda[t]);
    }
  }
  if (!spec_.missing.empty()) state.imputed = read("imputed", spec_.missing.size());
  return state;
}

}  // namespace epiweave::two_component
