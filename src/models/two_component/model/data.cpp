#include "models/two_component/model/data.hpp"

#include <algorithm>
#include <cmath>

#include "base/error.hpp"
#include "input/counts.hpp"
#include "input/edges.hpp"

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

void take_units(Data& data, const UnitTable& table) {
  data.names = table.names;
  data.by_unit = table.covariates;
  // The reader knows these columns under other names too.
  for (const auto& [name, column] :
       {std::pair{"population", &table.population}, std::pair{"lon", &table.lon},
        std::pair{"lat", &table.lat}, std::pair{"x", &table.x}, std::pair{"y", &table.y}}) {
    if (!column->empty()) data.by_unit[name] = *column;
  }
}

void read_side_files(Data& data, const Options& options, std::vector<std::string>& notes) {
  const std::size_t units = data.units.size();
  data.graph = Graph(static_cast<int>(units));
  if (graph_is_given(options)) {
    data.graph = read_graph(options.text("graph"), data.units, options, notes);
  } else if (options.text("weights") == "power-law" && units > 1) {
    notes.emplace_back(
        "--weights power-law spreads over the paths of a given graph. Without --graph FILE it is "
        "left out.");
  }
  if (options.has("time-covariates")) {
    data.by_time =
        read_time_covariates(options.text("time-covariates"), data.times, options, notes);
  }
  if (options.has("pair-covariates")) {
    data.by_pair =
        read_pair_covariates(options.text("pair-covariates"), data.units, options, notes);
  }
  if (options.has("borders")) {
    std::vector<double>& border = data.by_pair["border"];
    border.assign(units * units, 0);
    for (const Edge& edge :
         read_graph(options.text("borders"), data.units, options, notes).edges()) {
      border[edge.from * units + edge.to] = border[edge.to * units + edge.from] = 1;
    }
  }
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
  put_columns(constant, "pair_covariate", "ordered_pair", data.by_pair);
  put_graph(constant, "given_edge", data.graph);
  put_graph(constant, "true_edge", data.true_graph);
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
  data.by_pair = get_columns(tree, "pair_covariate");
  data.graph = get_graph(tree, "given_edge", data.units.size());
  data.true_graph = get_graph(tree, "true_edge", data.units.size());
  return data;
}

bool graph_is_given(const Options& options) {
  return options.text("graph") != "infer" && options.text("graph") != "none";
}

Data read_data(const Options& options, std::vector<std::string>& notes) {
  CountTable table = read_counts(options, notes);
  Data data;
  data.times = std::move(table.times);
  data.units = std::move(table.units);
  data.counts = std::move(table.counts);
  data.period = table.period;
  if (table.unit_table) take_units(data, *table.unit_table);
  read_side_files(data, options, notes);
  const auto missing = std::ranges::count_if(data.counts, [](double z) { return std::isnan(z); });
  if (static_cast<std::size_t>(missing) == data.counts.size()) {
    fail_input("{}: every count is missing", options.text("counts"));
  }
  return data;
}

Data read_frame(const Options& options, std::vector<std::string>& notes) {
  constexpr double kMostCells = 2e8;
  Data data;
  if (options.has("units")) {
    const UnitTable table = read_units(options.text("units"), options, notes);
    data.units = table.ids;
    take_units(data, table);
  } else {
    const auto units = options.integer("n-units", 1, 20000);
    for (int unit = 0; unit < units; ++unit) data.units.push_back(fmt::format("u{}", unit));
  }
  const auto steps = options.integer("steps", 1, 1000000);
  if (static_cast<double>(steps) * static_cast<double>(data.units.size()) > kMostCells) {
    options.reject("steps", fmt::format("with {} units, that is more than {} counts",
                                        data.units.size(), kMostCells));
  }
  for (int t = 0; t <= steps; ++t) data.times.push_back(std::to_string(t));
  data.counts.assign(data.times.size() * data.units.size(), 0);
  read_side_files(data, options, notes);
  if (options.has("true-graph")) {
    data.true_graph = read_graph(options.text("true-graph"), data.units, options, notes);
  }
  return data;
}

}  // namespace epiweave::two_component
