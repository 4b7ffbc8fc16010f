#include "models/gravity/spread.hpp"

#include <cmath>

namespace epiweave::gravity {

Landscape Landscape::from_tree(const Tree& data) {
  Landscape landscape{Places::from_tree(data)};
  if (const Array* mass = data.find("constant_data", "mass")) landscape.mass = mass->numbers;
  if (const Array* names = data.find("constant_data", "covariate")) {
    const double* row = data.at("constant_data", "covariate_values").numbers.data();
    for (const std::string& name : names->texts) {
      landscape.covariates[name].assign(row, row + landscape.size());
      row += landscape.size();
    }
  }
  if (const Array* from = data.find("constant_data", "edge_from")) {
    const Array& to = data.at("constant_data", "edge_to");
    Graph graph(static_cast<int>(landscape.size()));
    for (std::size_t k = 0; k < to.numbers.size(); ++k) {
      graph.add_edge(static_cast<int>(from->numbers[k]), static_cast<int>(to.numbers[k]));
    }
    landscape.graph = std::move(graph);
  }
  return landscape;
}

Tree Landscape::to_tree() const {
  Tree data = places.to_tree();
  Group& constants = data["constant_data"];
  if (!mass.empty()) constants["mass"] = Array::reals("unit", mass);
  if (!covariates.empty()) {
    std::vector<std::string> names;
    std::vector<double> values;
    for (const auto& [name, column] : covariates) {
      names.push_back(name);
      values.insert(values.end(), column.begin(), column.end());
    }
    constants["covariate"] = Array::labels("covariate", names);
    constants["covariate_values"] =
        Array::matrix("covariate", "unit", names.size(), size(), values);
  }
  if (graph) {
    std::vector<double> from, to;
    for (const Edge& edge : graph->edges()) {
      from.push_back(edge.from);
      to.push_back(edge.to);
    }
    constants["edge_from"] = Array::integers("edge", from);
    constants["edge_to"] = Array::integers("edge", to);
  }
  return data;
}

Spread Spread::from_tree(const Tree& data) {
  Spread spread{Landscape::from_tree(data), data.at("observed_data", "time").texts};
  for (const double period : data.at("observed_data", "first_period").numbers) {
    spread.infected.push_back(std::isnan(period) ? spread.periods()
                                                 : static_cast<std::size_t>(period));
  }
  if (const Array* treated = data.find("observed_data", "treated"))
    spread.treated = treated->numbers;
  return spread;
}

Tree Spread::to_tree() const {
  Tree data = landscape.to_tree();
  std::vector<double> first;
  first.reserve(infected.size());
  for (const std::size_t period : infected) {
    first.push_back(period < periods() ? static_cast<double>(period) : std::nan(""));
  }
  Group& observed = data["observed_data"];
  observed = {{"time", Array::labels("time", times)},
              {"unit", Array::labels("unit", landscape.places.ids)},
              {"first_period", Array::reals("unit", first)}};
  if (!treated.empty()) {
    observed["treated"] = Array::matrix("time", "unit", periods(), landscape.size(), treated);
  }
  return data;
}

}  // namespace epiweave::gravity
