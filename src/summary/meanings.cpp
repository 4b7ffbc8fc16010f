// Quantities in a reader's words. One that is not listed here goes by its name and label.

#include <fmt/format.h>

#include "summary/summary.hpp"

namespace epiweave {
namespace {

std::string variable_meaning(const std::string& name) {
  static const std::map<std::string, std::string> meanings{
      {"gamma", "background"},
      {"trend", "trend of the background"},
      {"time_coefficient", "background"},
      {"unit_coefficient", "background"},
      {"cell_coefficient", "background"},
      {"epidemic_season", "season of spread"},
      {"import_coefficient", "imports"},
      {"epidemic_coefficient", "spread"},
      {"history_coefficient", "mean"},
      {"calendar_coefficient", "reporting"},
      {"week_effect", "reporting"},
      {"dispersion_history", "overdispersion"},
      {"dispersion_calendar", "overdispersion"},
      {"dispersion_sd", "variation of overdispersion among places"},
      {"dispersion_effect", "own overdispersion"},
      {"time_sd", "size of surprises that all places share"},
      {"time_effect", "a shared surprise"},
      {"migration", "weight of an edge, relative to local spread"},
      {"edge_weight", "cases along an edge, per case"},
      {"overdispersion", "variance beyond Poisson"},
      {"lag_decay", "fading of spread with lag"},
      {"weight_coefficient", "weight of a pair"},
      {"power_law_decay", "fading of spread with borders crossed"},
      {"unit_sd", "variation of background among places"},
      {"epidemic_sd", "variation of spread among places"},
      {"import_sd", "variation of imports among places"},
      {"lambda", "local cases per case, on average"},
      {"lambda_t", "local cases per case"},
      {"lambda_mean", "mean of lambda's levels"},
      {"lambda_shape", "likeness of lambda's levels"},
      {"n_changepoints", "number of change points"},
      {"n_edges", "number of edges"},
      {"edge_density", "chance of an edge for a typical pair"},
      {"edge_coefficient", "odds of an edge"},
      {"steady_share", "background free of regional and local shocks"},
      {"shock_power", "power of population in a place's shocks"},
      {"incidence_power", "power of recent cases in the shocks' size"},
      {"national_sd", "size of national shocks"},
      {"national_persistence", "persistence of national shocks"},
      {"national_drift", "slow national drift"},
      {"regional_sd", "size of regional shocks"},
      {"shock_persistence", "persistence of regional and local shocks"},
      {"regional_drift", "slow regional drift"},
      {"regional_range", "reach of regional shocks"},
      {"local_sd", "size of local shocks"},
      {"drift_persistence", "persistence of regional and local drift"},
      {"local_drift", "slow local drift"},
      {"shock", "a shock"},
      {"unit_effect", "own background"},
      {"epidemic_effect", "own spread"},
      {"import_effect", "own imports"},
      {"imputed_total", "sum of the missing counts"},
      {"imputed", "a missing count"},
      {"lp", "log posterior density"}};
  const auto found = meanings.find(name);
  return found == meanings.end() ? "" : found->second;
}

/// Empty if the label says no more than the element's number.
std::string element_label(const Variable& variable, std::size_t element, const Tree& tree) {
  if (element >= variable.labels.size()) return "";
  const std::string& label = variable.labels[element];
  if (variable.dimension == "unit") return unit_names(tree, {label})[0];
  return label == std::to_string(element + variable.first_index) ? "" : label;
}

}  // namespace

std::map<std::string, std::string> element_meanings(const Layout& layout, const Tree& tree) {
  std::map<std::string, std::string> meanings;
  // The words are those of the model of counts by time and unit. In SIR, gamma is something else.
  const bool known = tree.find("infectivity", "changepoint_probability") != nullptr ||
                     layout.has("history_coefficient");
  for (const Variable& variable : layout.variables) {
    const std::string meaning = known ? variable_meaning(variable.name) : "";
    for (const std::size_t element : variable.monitored) {
      const std::string label = element_label(variable, element, tree);
      if (meaning.empty() && label.empty()) continue;
      meanings[variable.element_name(element)] =
          label.empty() ? meaning
                        : fmt::format("{}: {}", meaning.empty() ? variable.name : meaning, label);
    }
  }
  return meanings;
}

}  // namespace epiweave
