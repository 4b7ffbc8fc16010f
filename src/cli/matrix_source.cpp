#include "cli/matrix_source.hpp"

#include <algorithm>
#include <cmath>

#include "base/error.hpp"
#include "cli/network_tools.hpp"
#include "input/matrix.hpp"

namespace epiweave {
namespace {

constexpr double kExactSum = 1e-6;
/// Probabilities that were rounded for print may miss 1 by this much.
constexpr double kRoundedSum = 0.0201;

StateMatrix next_generation_of(const std::string& path, const Options& options) {
  for (const char* name : {"kind", "from"}) {
    if (options.has(name)) options.reject(name, "is for a matrix file, not a fit");
  }
  const Result result = open_checked_fit(path);
  const Tree& tree = result.tree();
  if (tree.find("next_generation", "cases") == nullptr) {
    if (result.layout().has("history_coefficient"))
      fail_input("{} has no next-generation matrix: --history replaces the epidemic part", path);
    fail_input("{} has no next-generation matrix: it is a fit of the model {}", path,
               result.provenance().model);
  }
  const auto numbers = [&](const char* name) { return tree.at("next_generation", name).numbers; };
  const std::vector<std::string>& units = tree.at("next_generation", "unit").texts;
  return {"next-generation", units,
          sparse_matrix(static_cast<int>(units.size()), numbers("source"), numbers("target"),
                        numbers("cases"))};
}

/// With the columns as sources.
StateMatrix checked_square(const std::string& path, const NumberMatrix& file) {
  if (file.rows != file.columns) {
    fail_input("{}: the matrix must be square, and has {} rows and {} columns", path, file.rows,
               file.columns);
  }
  const int size = static_cast<int>(file.rows);
  StateMatrix read{
      "", file.column_labels.empty() ? file.row_labels : file.column_labels, {size, {}}};
  while (std::ssize(read.states) < size)
    read.states.push_back(std::to_string(read.states.size() + 1));
  for (int row = 0; row < size; ++row) {
    for (int column = 0; column < size; ++column) {
      const double value = file.values[row * file.columns + column];
      if (value < 0 || value > 1e100) {
        fail_input("{}: row {}, column {}: {} is {} for a rate or a probability", path, row + 1,
                   column + 1, value, value < 0 ? "negative, which is impossible" : "too large");
      }
      if (value > 0) read.matrix.entries.push_back({column, row, value});
    }
  }
  if (read.matrix.entries.empty()) fail_input("{}: every entry of the matrix is 0", path);
  return read;
}

/// The source whose entries sum to the number farthest from 1.
struct WorstSum {
  explicit WorstSum(const SparseMatrix& matrix) {
    const auto sums = matrix.transposed().times(std::vector<double>(matrix.size, 1));
    const auto worst = std::ranges::max_element(sums, {}, [](double s) { return std::abs(s - 1); });
    number = worst - sums.begin() + 1;
    sum = *worst;
    miss = std::abs(sum - 1);
  }
  std::ptrdiff_t number;
  double sum, miss;
};

/// Why the matrix is not Leslie's, or nothing if it is.
std::string leslie_fault(const StateMatrix& read) {
  for (const auto& [source, target, value] : read.matrix.entries) {
    if (target == 0 || (target == source + 1 && value <= 1)) continue;
    return fmt::format("row {}, column {}: {}", (read.from_rows ? source : target) + 1,
                       (read.from_rows ? target : source) + 1,
                       target == source + 1
                           ? fmt::format("a survival probability cannot be {}", value)
                           : "a Leslie matrix has only births and survival to the next age");
  }
  return "";
}

}  // namespace

StateMatrix read_state_matrix(const std::string& path, const Options& options) {
  if (looks_like_result(path)) return next_generation_of(path, options);
  StateMatrix read = checked_square(path, read_matrix(path, options));
  if (options.has("kind")) read.kind = options.choice("kind", {"leslie", "stage", "markov"});

  const WorstSum columns(read.matrix), rows(read.matrix.transposed());
  if (options.has("from")) {
    read.from_rows = options.choice("from", {"columns", "rows"}) == "rows";
  } else if (read.kind.empty() || read.kind == "markov") {
    read.from_rows =
        rows.miss + kExactSum < columns.miss && (rows.miss < kRoundedSum || read.kind == "markov");
  }
  if (read.from_rows) read.matrix = read.matrix.transposed();

  const WorstSum& worst = read.from_rows ? rows : columns;
  const std::string sum = fmt::format("{}: {} {} sums to {:.6g}, and not to 1", path,
                                      read.from_rows ? "row" : "column", worst.number, worst.sum);
  const std::string fault = leslie_fault(read);
  if (read.kind.empty()) {
    read.kind = worst.miss < kRoundedSum ? "markov" : fault.empty() ? "leslie" : "stage";
  }
  if (read.kind == "leslie" && !fault.empty()) fail_input("{}: {}", path, fault);
  if (read.kind == "markov" && worst.miss >= kRoundedSum)
    fail_input("{} as a Markov matrix's must", sum);
  if (read.kind == "markov" && worst.miss > kExactSum)
    print_remarks({sum + ". It is used as it is."});
  return read;
}

}  // namespace epiweave
