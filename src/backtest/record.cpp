#include "backtest/record.hpp"

#include <algorithm>
#include <span>

namespace epiweave {
namespace {

// Each list of fields serves both writing and reading.

void for_scalars(auto& record, auto visit) {
  visit("every", record.design.every);
  visit("future_covariates", record.design.future_covariates);
  visit("target_ess", record.goal.ess);
  visit("max_rhat", record.goal.rhat);
  visit("planned", record.planned);
  visit("wall_seconds", record.seconds);
}

void for_fit_figures(auto& origin, auto visit) {
  visit("row", origin.row);
  visit("draws", origin.draws);
  visit("converged", origin.converged);
  visit("rhat", origin.rhat);
  visit("ess_bulk", origin.ess);
  visit("seconds", origin.seconds);
}

void for_cell_figures(auto& cell, auto visit) {
  visit("quantile", std::span(cell.quantiles));
  visit("baseline_quantile", std::span(cell.baseline));
  visit("observed", std::span(&cell.observed, 1));
  visit("log_score", std::span(&cell.log_score, 1));
  visit("probability_below", std::span(&cell.pit.below, 1));
  visit("probability_at", std::span(&cell.pit.at, 1));
}

template <class Field>
void assign_number(Field& field, double number) {
  field = static_cast<Field>(number);
}

}  // namespace

std::string name_of_total(const std::vector<std::string>& units) {
  std::string name = "total";
  while (units.size() > 1 && std::ranges::count(units, name) > 0) name += '_';
  return name;
}

std::string BacktestRecord::location(std::size_t k) const {
  return k < units.size() ? units[k] : name_of_total(units);
}

Group BacktestRecord::to_group() const {
  Group group;
  for_scalars(*this, [&](const char* name, double value) { group[name] = Array::scalar(value); });
  std::vector<double> horizons;
  while (horizons.size() < design.horizon)
    horizons.push_back(static_cast<double>(horizons.size() + 1));
  group["horizon"] = Array::integers("horizon", horizons);
  group["level"] = Array::reals("level", {kHubLevels.begin(), kHubLevels.end()});
  std::vector<std::string> names = units, labels, failures;
  names.push_back(name_of_total(units));
  group["location"] = Array::labels("location", names);
  if (origins.empty()) return group;

  CellForecast absent;
  absent.quantiles = absent.baseline = hub_quantiles_of({});
  for_cell_figures(absent, [&](const char* name, std::span<const double> values) {
    Array& array = group[name];
    array.dimensions = {"origin", "horizon", "location", "level"};
    array.shape = {origins.size(), design.horizon, locations(), values.size()};
    if (values.size() > 1) return;
    array.dimensions.pop_back();
    array.shape.pop_back();
  });
  for_fit_figures(origins[0], [&](const char* name, double) {
    group[name] = Array::reals("origin", std::vector<double>(origins.size()));
  });
  for (const OriginForecast& origin : origins) {
    for_fit_figures(origin, [&](const char* name, double value) {
      group[name].numbers[labels.size()] = value;
    });
    labels.push_back(times[origin.row]);
    failures.push_back(origin.failure);
    for (std::size_t k = 0; k < design.horizon * locations(); ++k) {
      for_cell_figures(origin.cells.empty() ? absent : origin.cells[k],
                       [&](const char* name, std::span<const double> values) {
                         std::vector<double>& all = group.find(name)->second.numbers;
                         all.insert(all.end(), values.begin(), values.end());
                       });
    }
  }
  group["origin"] = Array::labels("origin", labels);
  group["failure"] = Array::labels("origin", failures);
  return group;
}

BacktestRecord BacktestRecord::from_tree(const Tree& tree) {
  const auto numbers = [&](const char* name) -> const std::vector<double>& {
    return tree.at(kBacktestGroup, name).numbers;
  };
  BacktestRecord record{tree.at("observed_data", "time").texts,
                        tree.at("observed_data", "unit").texts,
                        {numbers("horizon").size()},
                        {}};
  for_scalars(record,
              [&](const char* name, auto& field) { assign_number(field, numbers(name).at(0)); });
  const Array* failures = tree.find(kBacktestGroup, "failure");
  const std::size_t cells = record.design.horizon * record.locations();
  for (std::size_t k = 0; failures != nullptr && k < failures->texts.size(); ++k) {
    OriginForecast& origin = record.origins.emplace_back();
    for_fit_figures(
        origin, [&](const char* name, auto& field) { assign_number(field, numbers(name).at(k)); });
    origin.failure = failures->texts[k];
    if (origin.failure.empty()) origin.cells.resize(cells);
    for (std::size_t cell = 0; cell < origin.cells.size(); ++cell) {
      for_cell_figures(origin.cells[cell], [&](const char* name, std::span<double> values) {
        std::copy_n(&numbers(name).at((k * cells + cell) * values.size()), values.size(),
                    values.begin());
      });
    }
  }
  return record;
}

}  // namespace epiweave
