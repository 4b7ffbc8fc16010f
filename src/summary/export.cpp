#include "summary/export.hpp"

#include <algorithm>
#include <map>
#include <ostream>

#include "summary/tables.hpp"

namespace epiweave {
namespace {

/// Some arrays of a group, under the column names that users know them by.
struct GroupView {
  std::string group;
  std::vector<std::pair<std::string, std::string>> columns;  ///< Header, array. First the labels.
};

const std::map<std::string, GroupView>& group_views() {
  const auto band = [](const std::string& stem, const std::string& group = "infectivity") {
    return GroupView{group,
                     {{"time", "time"},
                      {"mean", stem + "_mean"},
                      {"low", stem + "_low"},
                      {"high", stem + "_high"}}};
  };
  static const std::map<std::string, GroupView> views = {
      {"lambda", band("lambda")},
      {"reproduction", band("reproduction")},
      {"national_shocks", band("national", "shocks")},
      {"changepoints",
       {"infectivity", {{"time", "time"}, {"probability", "changepoint_probability"}}}},
      {"split",
       {"fitted",
        {{"unit", "unit"},
         {"endemic", "unit_endemic"},
         {"local", "unit_local"},
         {"imported", "unit_imported"}}}},
      {"fitted",
       {"fitted",
        {{"time", "time"},
         {"observed", "observed"},
         {"mean", "mean"},
         {"low", "low"},
         {"high", "high"},
         {"endemic", "endemic"},
         {"local", "local"},
         {"imported", "imported"}}}},
      {"next_generation",
       {"next_generation", {{"source", "source"}, {"target", "target"}, {"cases", "cases"}}}}};
  return views;
}

/// The columns that the tree has; none unless it has one besides the labels.
GroupView present_part(const Tree& tree, GroupView view) {
  std::erase_if(view.columns, [&](const auto& column) {
    return tree.find(view.group, column.second) == nullptr;
  });
  if (view.columns.size() < 2) view.columns.clear();
  return view;
}

/// For each dimension of a group, the one-dimensional arrays along it. Scalars go under "".
std::map<std::string, GroupView> views_by_dimension(const std::string& name, const Group& group) {
  std::map<std::string, GroupView> views;
  for (const auto& [array_name, array] : group) {
    if (array.dimensions.size() > 1) continue;
    const std::string dimension = array.dimensions.empty() ? "" : array.dimensions[0];
    GroupView& view = views[dimension];
    view.group = name;
    view.columns.emplace(array_name == dimension ? view.columns.begin() : view.columns.end(),
                         array_name, array_name);
  }
  // Labels with nothing to label make no table.
  std::erase_if(views, [](const auto& entry) {
    return entry.second.columns.size() == 1 && entry.second.columns[0].first == entry.first;
  });
  return views;
}

std::map<std::string, GroupView> tables_of_tree(const Tree& tree) {
  std::map<std::string, GroupView> tables;
  for (const auto& [name, group] : tree.groups) {
    if (name == "graph" || name == "fitted" || name == "next_generation" || name == "shocks" ||
        name == "outbreaks")
      continue;
    const auto views = views_by_dimension(name, group);
    for (const auto& [dimension, view] : views) {
      std::string key = name;
      if (views.size() > 1 && !dimension.empty()) key.append("/").append(dimension);
      tables[key] = view;
    }
  }
  for (const auto& [name, view] : group_views()) {
    if (GroupView part = present_part(tree, view); !part.columns.empty()) tables[name] = part;
  }
  return tables;
}

CsvTable edge_evidence_table(const Tree& tree) {
  const EdgeList graph = edge_list(tree);
  CsvTable table{{"from", "to", "probability", "prior_probability", "chain_low", "chain_high",
                  "from_name", "to_name"},
                 {}};
  for (const LikelyEdge& edge : graph.edges) {
    table.rows.push_back({graph.ids[edge.from], graph.ids[edge.to], csv_number(edge.probability),
                          csv_number(edge.prior), csv_number(edge.lowest), csv_number(edge.highest),
                          graph.names[edge.from], graph.names[edge.to]});
  }
  return table;
}

CsvTable shock_field_table(const Tree& tree) {
  const std::vector<std::string> times = labels_of(tree, "shocks", "time");
  const std::vector<std::string> ids = labels_of(tree, "shocks", "unit");
  const auto mean = numbers_of(tree, "shocks", "mean"), sd = numbers_of(tree, "shocks", "sd");
  CsvTable table{{"time", "unit", "mean", "sd", "factor"}, {}};
  for (std::size_t k = 0; k < std::min({times.size() * ids.size(), mean.size(), sd.size()}); ++k) {
    table.rows.push_back({times[k / ids.size()], ids[k % ids.size()], csv_number(mean[k]),
                          csv_number(sd[k]), csv_number(std::exp(mean[k]))});
  }
  return table;
}

CsvTable regional_shock_table(const Tree& tree) {
  CsvTable table{
      {"unit", "first", "peak", "last", "n_units", "factor", "cases", "expected", "places"}, {}};
  for (const RegionalShock& shock : regional_shocks(tree)) {
    table.rows.push_back({shock.unit, shock.first, shock.peak, shock.last, csv_number(shock.units),
                          csv_number(shock.factor), csv_number(shock.cases),
                          csv_number(shock.expected), shock.places});
  }
  return table;
}

/// The tables of this tree that are more than a choice of its arrays.
std::map<std::string, CsvTable (*)(const Tree&)> computed_tables(const Tree& tree) {
  std::map<std::string, CsvTable (*)(const Tree&)> tables;
  if (tree.groups.contains("graph")) tables["edge_evidence"] = edge_evidence_table;
  if (has_shocks(tree)) {
    tables["shocks"] = shock_field_table;
    tables["outbreaks"] = regional_shock_table;
  }
  return tables;
}

}  // namespace

void export_draws(std::ostream& out, const Layout& layout, const DrawSource& draws, bool every) {
  auto elements = layout.monitored();
  if (every) {
    elements.clear();
    for (const Variable& variable : layout.variables) {
      for (std::size_t k = 0; k < variable.size; ++k) {
        elements.emplace_back(variable.element_name(k), elements.size());
      }
    }
  }
  std::vector<std::string> header = {"chain", "draw"};
  for (const auto& element : elements) header.push_back(element.first);
  write_csv_row(out, header);
  for (std::size_t chain = 0; chain < draws.chains(); ++chain) {
    for (std::size_t index = 0; index < draws.draws() && out; ++index) {
      const Draw draw = draws.read(chain, index);
      out << chain << ',' << index;
      for (const auto& element : elements) out << ',' << csv_number(draw.values[element.second]);
      out << '\n';
    }
  }
}

CsvTable export_estimates(const std::vector<Parameter>& parameters) {
  CsvTable table{{"parameter"}, {}};
  for (const auto& field : estimate_fields({})) table.header.push_back(field.first);
  for (const Parameter& parameter : parameters) {
    table.rows.push_back({parameter.name});
    for (const auto& field : estimate_fields(parameter.estimate)) {
      table.rows.back().push_back(csv_number(field.second));
    }
  }
  return table;
}

CsvTable export_edges(const EdgeList& graph) {
  CsvTable table{{"from", "to", "probability"}, {}};
  for (const LikelyEdge& edge : graph.edges) {
    table.rows.push_back({graph.ids[edge.from], graph.ids[edge.to], csv_number(edge.probability)});
  }
  return table;
}

std::vector<std::string> exportable_tables(const Tree& tree) {
  std::vector<std::string> names;
  for (const auto& entry : tables_of_tree(tree)) names.push_back(entry.first);
  for (const auto& entry : computed_tables(tree)) names.push_back(entry.first);
  std::ranges::sort(names);
  return names;
}

CsvTable export_table(const Tree& tree, const std::string& name) {
  if (const auto computed = computed_tables(tree); computed.contains(name))
    return computed.at(name)(tree);
  const GroupView view = tables_of_tree(tree).at(name);
  const std::vector<std::string> ids = labels_of(tree, view.group, "unit");
  CsvTable table;
  const auto add_column = [&](const std::string& header, std::vector<std::string> cells) {
    if (table.header.empty()) table.rows.resize(cells.size());
    cells.resize(table.rows.size());
    table.header.push_back(header);
    for (std::size_t row = 0; row < cells.size(); ++row) table.rows[row].push_back(cells[row]);
  };
  for (const auto& [header, array] : view.columns) {
    std::vector<std::string> cells = labels_of(tree, view.group, array);
    if (name == "next_generation" && array != "cases") {
      const auto positions = numbers_of(tree, view.group, array);
      for (std::size_t row = 0; row < positions.size(); ++row) {
        cells[row] = ids[unit_position(positions[row], ids.size())];
      }
    }
    add_column(header, cells);
  }
  if (name == "split") add_column("name", unit_names(tree, ids));
  return table;
}

}  // namespace epiweave
