#include "models/two_component/model/data.hpp"

namespace epiweave::two_component {
namespace {

/// Column names are users' text, so they are stored as labels and never as names of arrays.
void put_columns(Group& group, const std::string& name, const std::string& along,
                 const Covariates& columns) {
  if (columns.empty()) return;
  std::vector<std::string> labels;
  std::vector<double> values;
  for (const auto& [label, column] : columns) {
    labels.push_back(label);
    values.insert(values.end(), column.begin(), column.end());
  }
  group[name + "_values"] =
      Array::matrix(name, along, labels.size(), values.size() / labels.size(), values);
  group[name] = Array::labels(name, labels);
}

Covariates get_columns(const Tree& tree, const std::string& name) {
  Covariates columns;
  const Array* labels = tree.find("constant_data", name);
  if (labels == nullptr) return columns;
  const Array& values = tree.at("constant_data", name + "_values");
  const double* column = values.numbers.data();
  for (const std::string& label : labels->texts) {
    columns[label].assign(column, column + values.shape[1]);
    column += values.shape[1];
  }
  return columns;
}

void put_graph(Group& group, const std::string& name, const Graph& graph) {
  std::vector<double> from, to;
  for (const Edge& edge : graph.edges()) {
    from.push_back(edge.from);
    to.push_back(edge.to);
  }
  if (from.empty()) return;
  group[name + "_from"] = Array::integers(name, from);
  group[name + "_to"] = Array::integers(name, to);
}

Graph get_graph(const Tree& tree, const std::string& name, std::size_t units) {
  Graph graph(static_cast<int>(units));
  if (const Array* from = tree.find("constant_data", name + "_from")) {
    const Array& to = tree.at("constant_data", name + "_to");
    for (std::size_t k = 0; k < from->numbers.size(); ++k) {
      graph.add_edge(static_cast<int>(from->numbers[k]), static_cast<int>(to.numbers[k]));
    }
  }
  return graph;
}

}  // namespace

Tree to_tree(const Data& data) {
  Tree tree;
  Group& observed = tree["observed_data"];
  observed["time"] = Array::labels("time", data.times);
  observed["unit"] = Array::labels("unit", data.units);
  observed["counts"] =
      Array::matrix("time", "unit", data.times.size(), data.units.size(), data.counts);
  Group& constant = tree["constant_data"];
  constant["unit"] = observed["unit"];
  constant["period"] = Array::scalar(data.period);
  if (!data.names.empty()) constant["name"] = Array::labels("unit", data.names);
  for (const std::string name : {"population", "lon", "lat", "x", "y"}) {
    if (data.by_unit.contains(name)) constant[name] = Array::reals("unit", data.by_unit.at(name));
  }
  put_columns(constant, "unit_covariate", "unit", data.by_unit);
  put_columns(constant, "time_covariate", "covariate_time", data.by_time);
  put_columns(constant, "cell_covariate", "covariate_cell", data.by_cell);
  put_columns(constant, "cell_offset", "covariate_cell", data.offsets);
  if (!data.holidays.empty()) constant["holiday"] = Array::labels("holiday", data.holidays);
  put_columns(constant, "pair_covariate", "ordered_pair", data.by_pair);
  put_graph(constant, "given_edge", data.graph);
  put_graph(constant, "true_edge", data.true_graph);
  constant.insert(data.outlines.begin(), data.outlines.end());
  return tree;
}

Data from_tree(const Tree& tree) {
  Data data;
  data.times = tree.at("observed_data", "time").texts;
  data.units = tree.at("observed_data", "unit").texts;
  data.counts = tree.at("observed_data", "counts").numbers;
  data.period = tree.at("constant_data", "period").numbers.at(0);
  if (const Array* names = tree.find("constant_data", "name")) data.names = names->texts;
  data.by_unit = get_columns(tree, "unit_covariate");
  data.by_time = get_columns(tree, "time_covariate");
  data.by_cell = get_columns(tree, "cell_covariate");
  data.offsets = get_columns(tree, "cell_offset");
  if (const Array* holidays = tree.find("constant_data", "holiday"))
    data.holidays = holidays->texts;
  data.by_pair = get_columns(tree, "pair_covariate");
  data.graph = get_graph(tree, "given_edge", data.units.size());
  data.true_graph = get_graph(tree, "true_edge", data.units.size());
  for (const char* name :
       {"outline_lon", "outline_lat", "outline_ring_size", "outline_ring_unit"}) {
    if (const Array* array = tree.find("constant_data", name)) data.outlines[name] = *array;
  }
  return data;
}

}  // namespace epiweave::two_component
