#include "input/pairs.hpp"

#include <algorithm>
#include <filesystem>
#include <limits>

#include "base/error.hpp"
#include "base/text.hpp"
#include "input/matrix.hpp"
#include "input/neighbour_file.hpp"
#include "input/node_finder.hpp"
#include "input/numbers.hpp"
#include "input/shapes.hpp"
#include "input/table.hpp"
#include "input/unit_index.hpp"
#include "input/units.hpp"

namespace epiweave {
namespace {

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
  notes.push_back(
      fmt::format("{}: left out {} with a unit that has no data", file, how_many(pairs, "pair")));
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

PairList neighbour_pairs(NeighbourFile read, const std::string& file, NodeFinder& finder,
                         std::vector<std::string>& notes) {
  if (read.numbered_from && finder.ids() != nullptr) {
    // The numbers are ids where the units have such ids, and otherwise positions.
    const std::vector<std::string>& listed = finder.listed().ids;
    const std::vector<std::string>& order =
        listed.size() == read.labels.size() ? listed : *finder.ids();
    const UnitIndex index(order);
    const auto is_id = [&](const std::string& label) { return index.find(label).has_value(); };
    const auto ids = static_cast<std::size_t>(std::ranges::count_if(read.labels, is_id));
    if (ids < order.size()) {
      if (order.size() != read.labels.size()) {
        fail_input(
            "{}: the file numbers {}, but the data has {}. List them all, in its order, in --units",
            file, how_many(read.labels.size(), "node"), how_many(order.size(), "unit"));
      }
      for (std::string& label : read.labels) label = order[std::stoi(label) - *read.numbered_from];
      notes.push_back(fmt::format(
          "warning: {}: the nodes are only numbered, so they are taken in the order of the units, "
          "from {} to {}; --units sets that order",
          file, cite(order.front()), cite(order.back())));
    }
  }
  std::vector<int> nodes;
  for (const std::string& label : read.labels) {
    nodes.push_back(finder.find(label));
    if (nodes.back() == NodeFinder::kUnknown) fail_input("{}: {}", file, finder.explain(label));
  }
  PairList list{finder.nodes(), {}, {}, false, true};
  for (const auto [from, to] : read.pairs) {
    if (nodes[from] >= 0 && nodes[to] >= 0) list.pairs.push_back({nodes[from], nodes[to]});
  }
  note_left_out(read.pairs.size() - list.pairs.size(), file, notes);
  return list;
}

PairList border_pairs(const TextFile& source, NodeFinder& finder, const Options& options,
                      std::vector<std::string>& notes) {
  PairList list{finder.nodes(), {}, {}};
  std::vector<std::string> names;
  if (const UnitTable& listed = finder.listed(); !listed.names.empty()) {
    const UnitIndex index(listed.ids);
    for (const std::string& id : list.nodes) {
      const std::optional<std::size_t> unit = index.find(id);
      names.push_back(unit ? listed.names[*unit] : id);
    }
  }
  std::vector<std::string> told_already;
  const bool again = options.has("shapes") && options.text("shapes") == source.file;
  list.pairs =
      touching(read_outlines(source, list.nodes, names, options, again ? told_already : notes))
          .edges();
  return list;
}

PairList pairs_in(TextFile source, NodeFinder& finder, const Options& options,
                  std::vector<std::string>& notes) {
  const std::string path = source.file;
  if (is_geojson(source)) return border_pairs(source, finder, options, notes);
  if (std::optional<NeighbourFile> read = read_neighbour_file(source)) {
    return neighbour_pairs(std::move(*read), path, finder, notes);
  }
  Table table(std::move(source), options);
  notes.insert(notes.end(), table.notes().begin(), table.notes().end());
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

}  // namespace

PairList read_pairs(const std::string& path, const std::vector<std::string>* ids,
                    const Options& options, std::vector<std::string>& notes) {
  NodeFinder finder(ids, options);
  // A config file puts its folder before the word.
  std::error_code ignored;
  const bool of_shapes = options.has("shapes") &&
                         std::filesystem::path(path).filename() == "borders" &&
                         !std::filesystem::is_regular_file(path, ignored);
  PairList list = pairs_in(read_text_file(of_shapes ? options.text("shapes") : path, options),
                           finder, options, notes);
  if (!finder.strangers().empty()) {
    notes.push_back(fmt::format(
        "warning: {}: {} not among the units, and taken to be left out by --where or --drop-units",
        path, cite_some(finder.strangers()) + (finder.strangers().size() == 1 ? " is" : " are")));
  }
  return list;
}

}  // namespace epiweave
