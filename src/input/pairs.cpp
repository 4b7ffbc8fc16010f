#include "input/pairs.hpp"

#include <algorithm>
#include <limits>

#include "base/error.hpp"
#include "base/text.hpp"
#include "input/matrix.hpp"
#include "input/numbers.hpp"
#include "input/table.hpp"
#include "input/unit_index.hpp"
#include "input/units.hpp"

namespace epiweave {
namespace {

/// Turns the labels of a file into node numbers.
class NodeFinder {
 public:
  static constexpr int kLeftOut = -1;
  static constexpr int kUnknown = -2;

  NodeFinder(const std::vector<std::string>* ids, const Options& options)
      : ids_(ids), options_(options) {
    if (ids != nullptr) index_.emplace(*ids);
  }

  int find(std::string_view label) {
    const std::size_t number = seen_.add(label);
    if (!index_) return static_cast<int>(number);
    if (number == nodes_.size()) nodes_.push_back(match(*index_, label));
    return nodes_[number];
  }
  std::string explain(std::string_view label) const {
    return index_ ? index_->explain(label, "the data") : "";
  }
  const std::vector<std::string>* ids() const { return ids_; }
  const std::vector<std::string>& nodes() const { return ids_ != nullptr ? *ids_ : seen_.labels(); }

 private:
  int match(const UnitIndex& index, std::string_view label) {
    if (const auto node = index.find(label)) return static_cast<int>(*node);
    if (!options_.has("units")) return kUnknown;
    if (!all_units_) {
      std::vector<std::string> told_already;
      UnitTable units = read_units(options_.text("units"), options_, told_already);
      all_units_.emplace(units.ids, units.names);
      all_ids_ = std::move(units.ids);
    }
    const std::optional<std::size_t> unit = all_units_->find(label);
    if (!unit) return kUnknown;
    const std::optional<std::size_t> node = index.find(all_ids_[*unit]);
    return node ? static_cast<int>(*node) : kLeftOut;
  }

  const std::vector<std::string>* ids_;
  const Options& options_;
  std::optional<UnitIndex> index_;
  std::optional<UnitIndex> all_units_;
  std::vector<std::string> all_ids_;
  LabelSet seen_;
  std::vector<int> nodes_;
};

/// For a table without the headings `from` and `to`.
bool looks_like_matrix(const Table& table) {
  const std::size_t columns = table.columns();
  if (columns > 3 || (table.has_row_names() && table.rows() == columns)) return true;
  if (table.rows() > 3 || table.rows() + 1 < columns) return false;
  // Up to three columns could be either: a matrix heads its rows as its columns, or is all 0 and 1.
  const UnitIndex headings(table.header());
  bool bordered = table.rows() + 1 == columns && columns == 3;
  bool binary = table.rows() <= columns;
  const std::size_t first = table.header()[0].empty() ? 1 : 0;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    bordered = bordered && headings.find(table.text(row, 0)).value_or(0) > 0;
    for (std::size_t column = first; column < columns; ++column) {
      const std::optional<double> value = table.try_number(row, column);
      binary = binary && (value == 0.0 || value == 1.0);
    }
  }
  return bordered || (binary && table.rows() > 0);
}

bool header_is_an_edge(const Table& table, NodeFinder& finder) {
  const std::vector<std::string>& header = table.header();
  if (is_digits(header[0]) && is_digits(header[1])) return true;
  if (finder.ids() != nullptr) {
    const UnitIndex index(*finder.ids());
    return index.find(header[0]) || index.find(header[1]);
  }
  for (std::size_t row = 0; row < table.rows(); ++row) {
    for (const std::string_view label : {table.text(row, 0), table.text(row, 1)}) {
      if (label == header[0] || label == header[1]) return true;
    }
  }
  return false;
}

void note_left_out(std::size_t pairs, const std::string& file, std::vector<std::string>& notes) {
  if (pairs == 0) return;
  notes.push_back(fmt::format("{}: left out {} with a unit that is in --units but has no data",
                              file, how_many(pairs, "pair")));
}

PairList read_listed_pairs(const Table& table, std::size_t from, std::size_t to, NodeFinder& finder,
                           std::vector<std::string>& notes) {
  const auto node_at = [&](std::size_t row, std::size_t column) {
    const std::string_view label = table.text(row, column);
    if (label.empty()) table.reject(row, column, "the cell is empty, where a unit is needed");
    const int node = finder.find(label);
    if (node == NodeFinder::kUnknown) table.reject(row, column, finder.explain(label));
    return node;
  };
  PairList list;
  std::vector<std::size_t> rows;
  std::size_t lone = 0;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    const int first = node_at(row, from);
    if (table.text(row, to).empty()) {
      ++lone;
    } else if (const int second = node_at(row, to); first >= 0 && second >= 0) {
      list.pairs.push_back({first, second});
      rows.push_back(row);
    }
  }
  if (lone > 0) {
    notes.push_back(fmt::format("{}{}: {} with an empty 'to', read as a node without an edge",
                                finder.ids() != nullptr ? "warning: " : "", table.file(),
                                how_many(lone, "row")));
  }
  note_left_out(table.rows() - lone - rows.size(), table.file(), notes);
  for (std::size_t column = 0; column < table.columns(); ++column) {
    if (column == from || column == to || !table.mostly_numbers(column)) continue;
    const std::string name = lowercase(table.header()[column]);
    if (name.empty() && column == 0) continue;
    std::vector<double>& values = list.values[name.empty() ? "weight" : name];
    if (!values.empty()) table.reject_header(fmt::format("two columns are named {}", cite(name)));
    for (const std::size_t row : rows) {
      values.push_back(table.missing(row, column) ? std::numeric_limits<double>::quiet_NaN()
                                                  : table.number(row, column));
    }
  }
  list.nodes = finder.nodes();
  return list;
}

/// The labels of a matrix's nodes, or none if it has only R's V1, V2, ... and 1, 2, ...
std::vector<std::string> matrix_labels(const NumberMatrix& matrix, const std::string& file) {
  bool default_columns = true;
  bool default_rows = true;
  for (std::size_t k = 0; k < matrix.rows; ++k) {
    const std::string number = std::to_string(k + 1);
    if (!matrix.column_labels.empty() && matrix.column_labels[k] != "V" + number) {
      default_columns = false;
    }
    if (!matrix.row_labels.empty() && matrix.row_labels[k] != number) default_rows = false;
  }
  if (default_columns) return default_rows ? std::vector<std::string>{} : matrix.row_labels;
  if (default_rows || matrix.row_labels == matrix.column_labels) return matrix.column_labels;
  const UnitIndex columns(matrix.column_labels);
  const auto stray = std::find_if(matrix.row_labels.begin(), matrix.row_labels.end(),
                                  [&](const std::string& label) { return !columns.find(label); });
  fail_input(
      "{}: the rows and columns of an adjacency matrix must name the same units, once each{}", file,
      stray == matrix.row_labels.end() ? "" : ", but " + cite(*stray) + " heads only a row");
}

PairList read_matrix_pairs(Table& table, NodeFinder& finder, const Options& options,
                           std::vector<std::string>& notes) {
  const NumberMatrix matrix = to_matrix(table, options, true);
  std::vector<std::string> labels = matrix_labels(matrix, table.file());
  if (labels.empty() && finder.ids() != nullptr) {
    labels = *finder.ids();
    if (labels.size() != matrix.rows) {
      fail_input("{}: the matrix has no labels and {}, but the data has {}", table.file(),
                 how_many(matrix.rows, "row"), how_many(labels.size(), "unit"));
    }
    notes.push_back(
        fmt::format("warning: {}: the matrix has no labels, so its rows are taken in "
                    "the order of the units, from {} to {}",
                    table.file(), cite(labels.front()), cite(labels.back())));
  }
  while (labels.size() < matrix.rows) labels.push_back(std::to_string(labels.size() + 1));

  std::vector<int> nodes;
  for (const std::string& label : labels) {
    const int node = finder.find(label);
    if (node == NodeFinder::kUnknown) table.reject_header(finder.explain(label));
    if (node >= 0 && std::find(nodes.begin(), nodes.end(), node) != nodes.end()) {
      table.reject_header(fmt::format("the unit {} is in the matrix twice", cite(label)));
    }
    nodes.push_back(node);
  }
  PairList list{finder.nodes(), {}, {}, true};
  std::vector<double>& weights = list.values["weight"];
  std::size_t left_out = 0;
  for (std::size_t cell = 0; cell < matrix.values.size(); ++cell) {
    const Edge pair{nodes[cell / matrix.columns], nodes[cell % matrix.columns]};
    if (matrix.values[cell] == 0) continue;
    if (pair.from < 0 || pair.to < 0) {
      ++left_out;
      continue;
    }
    list.pairs.push_back(pair);
    weights.push_back(matrix.values[cell]);
  }
  note_left_out(left_out, table.file(), notes);
  return list;
}

}  // namespace

PairList read_pairs(const std::string& path, const std::vector<std::string>* ids,
                    const Options& options, std::vector<std::string>& notes) {
  Table table = read_table(path, options, notes);
  NodeFinder finder(ids, options);
  const std::vector<std::size_t> from = table.find_all(Role::kFrom);
  const std::vector<std::size_t> to = table.find_all(Role::kTo);
  if (!from.empty() && !to.empty()) {
    return read_listed_pairs(table, table.find("from").value_or(from[0]),
                             table.find("to").value_or(to[0]), finder, notes);
  }
  if (table.columns() < 2 || from.size() + to.size() == 1) {
    table.reject_header("an edge list needs the columns 'from' and 'to'");
  }
  if (looks_like_matrix(table)) return read_matrix_pairs(table, finder, options, notes);
  if (header_is_an_edge(table, finder)) {
    table.demote_header();
    notes.push_back(fmt::format("{}: there is no header, so the first row is an edge", path));
  } else {
    notes.push_back(fmt::format("{}: took {} and {} as the headings 'from' and 'to'", path,
                                cite(table.header()[0]), cite(table.header()[1])));
  }
  return read_listed_pairs(table, 0, 1, finder, notes);
}

}  // namespace epiweave
