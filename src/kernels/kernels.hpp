#pragma once

// The inner loops of the count likelihood, along one unit's times.
//
// The "fit" of a cell is its log-likelihood at the mean, less that at the mean max(count, 1/2).
// It is of order 1 whatever the count, so sums of it stay accurate in single precision.

#include <array>
#include <span>
#include <string>

#include "kernels/grid.hpp"

namespace epiweave {

/// Single precision is for counts up to this. There the error of a unit's fit is held by tests to
/// kSingleFitError, for 600 times whose means suit the counts.
inline constexpr double kLargestSingleCount = 4096;
/// A count's error grows with its root. So the bound also holds for a few counts up to this, among
/// others that add up to no more than those 600 could.
inline constexpr double kLargestSinglePeak = 65536, kLargestSingleTotal = 600 * kLargestSingleCount;
inline constexpr double kSingleFitError = 1e-3;

/// mean[t] = endemic * endemic_time[t]
///           + epidemic_time[t] * susceptibility[t] * (local * own[t] + imported * neighbours[t])
///           + direct * neighbours[t]
struct UnitCells {
  std::size_t length = 0;  ///< A multiple of kRowMultiple. The time rows are 0 in the padding.
  ConstRow valid{};        ///< 1 for a cell and 0 for padding.
  ConstRow counts{}, own{}, neighbours{};
  ConstRow endemic_time{}, epidemic_time{};
  double endemic = 1, local = 1, imported = 0;
  double overdispersion = 0;  ///< 0 for Poisson.
  double direct = 0;
  ConstRow susceptibility{};   ///< Null for 1.
  ConstRow overdispersions{};  ///< If not null, above 0 and in place of `overdispersion`.
};

/// A unit's fit, and its derivatives by the scalars of UnitCells but `direct`.
struct UnitSlopes {
  double fit = 0, endemic = 0, local = 0, imported = 0, log_overdispersion = 0;
};

struct Kernels {
  /// The fit if `neighbours` gained the row `added` and lost the row `removed`.
  double (*fit)(const UnitCells& cells, ConstRow added, ConstRow removed);
  /// Its fit is that of `fit`, to the bit. Adds the derivatives by the two time rows to
  /// `endemic_time` and `epidemic_time`, and stores in `pull` the derivative by the bracket of the
  /// mean.
  UnitSlopes (*slopes)(const UnitCells& cells, Row endemic_time, Row epidemic_time, Row pull);
  /// Adds to `gain` each time's change in log-likelihood if epidemic_time became `proposed`.
  void (*gain_by_time)(const UnitCells& cells, ConstRow proposed, Row gain);
  /// Adds each time's derivative by epidemic_time, and its Fisher information.
  void (*shape_by_time)(const UnitCells& cells, Row slope, Row information);
  void (*means)(const UnitCells& cells, Row means);
  /// out = sum of weights[k] * rows[k]. `out` may be one of the rows.
  void (*combine)(std::span<const ConstRow> rows, const double* weights, std::size_t length,
                  Row out);
  double (*dot)(ConstRow a, ConstRow b, std::size_t length);
  /// The sums of a * x, b * x and c * x * x.
  std::array<double, 3> (*moments)(ConstRow a, ConstRow b, ConstRow c, ConstRow x,
                                   std::size_t length);
  /// Stores 1 / (1 + exp(-x)), and returns the sum of log(1 + exp(x)) over the valid elements.
  double (*logistic)(ConstRow x, ConstRow valid, std::size_t length, Row probability);
  /// Stores the overdispersions with these logarithms, which are held to kLargestLogDispersion.
  /// Returns what they add to the sum of the valid cells' Poisson `cell_constant`, and stores the
  /// derivative of that by each logarithm. `valid` may be any weights, and `overdispersions` may be
  /// `logarithms`.
  double (*disperse)(ConstRow counts, ConstRow valid, ConstRow logarithms, std::size_t length,
                     Row overdispersions, Row constant_slopes);
  /// Stores `constant_slopes` plus each fit's derivative by the logarithm of its overdispersion.
  void (*dispersion_slopes)(const UnitCells& cells, ConstRow constant_slopes, Row slopes);
  /// In place, and in double precision whatever that of the rows. Any length will do.
  void (*exponentiate)(std::span<double> values);
};

/// `target` is "auto" for the best that the CPU has, one of vector_targets(), or "plain" for
/// scalar code in double precision, to which tests hold the others.
const Kernels& kernels(Precision precision, const std::string& target = "auto");
const Kernels& plain_kernels(Precision precision);

/// Keeps a mean of 0 out of logarithms and divisions.
inline constexpr double kLeastMean = 1e-25;

/// Beyond it a variance could leave single precision.
inline constexpr double kLargestLogDispersion = 20;

/// The log-likelihood at `mean` less that at `reference`.
double cell_gain(double count, double mean, double reference, double overdispersion);

/// The log probability of `count`.
double cell_log_mass(double count, double mean, double overdispersion);

/// What turns a fit into a log probability, and its derivative by log overdispersion.
struct CellConstant {
  double value = 0, log_overdispersion = 0;
};
CellConstant cell_constant(double count, double overdispersion);

}  // namespace epiweave
