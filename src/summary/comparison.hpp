#pragma once

// Fits of the same counts, side by side.

#include <iosfwd>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "summary/summary.hpp"

namespace epiweave {

/// A pair of units that some fit finds.
struct ComparedEdge {
  std::string from, to, from_name, to_name;
  std::vector<double> probabilities;  ///< By fit; NaN for one that infers no graph.
};

/// Sorted by the mean probability in the fits with shocks, and by that in the fits without.
struct EdgesByShocks {
  std::vector<ComparedEdge> surviving;  ///< Above the threshold in both.
  std::vector<ComparedEdge> explained;  ///< Only without shocks.
  std::vector<ComparedEdge> revealed;   ///< Only with them.
};

struct BestFit {
  std::string score;  ///< `log_score`, of the held-out rows, or `waic`.
  std::size_t fit = 0;
};

struct ShareRange {
  double low = 0;
  double high = 0;
};

struct Comparison {
  std::span<const FitSummary> fits;
  double threshold = 0.5;
  std::optional<BestFit> best;         ///< If some score is fair to all fits.
  std::optional<ShareRange> imported;  ///< Over the fits in which cases can be imported.
  /// The edges that all find, if two or more fits infer a graph.
  std::optional<std::vector<ComparedEdge>> common;
  std::optional<EdgesByShocks> by_shocks;  ///< If fits of both kinds do.
  std::vector<std::string> findings, warnings;
};

/// Throws an InputError that names the first difference, unless both are of the same counts. The
/// order of the units does not matter.
void require_same_counts(const std::string& path, const Tree& data, const std::string& other_path,
                         const Tree& other);

/// Of two or more fits, which must outlive the result. Calls `require_same_counts`.
Comparison compare_fits(std::span<const FitSummary> fits, double threshold = 0.5);

std::size_t holdout_rows(const FitSummary& fit);

void print_comparison(std::ostream& out, const Comparison& comparison);
void print_comparison_json(std::ostream& out, const Comparison& comparison);

}  // namespace epiweave
