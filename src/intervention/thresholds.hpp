#pragma once

// How far rates must fall for growth to stop, and how long a decline takes.

#include <span>
#include <vector>

#include "graph/perron.hpp"

namespace epiweave {

/// Entries of a matrix that fall together.
struct ChosenRates {
  static constexpr int kAny = -1;
  struct Flow {
    int from = kAny, to = kAny;
  };
  bool local = false;    ///< The diagonal.
  bool between = false;  ///< All the rest.
  std::vector<Flow> flows{};

  bool contains(const MatrixEntry& entry) const;
};

/// With the chosen entries times 1 - cut.
SparseMatrix with_cut(SparseMatrix matrix, const ChosenRates& rates, double cut);

/// Whether a dominant eigenvalue is above 1 by more than rounding, as a Markov matrix's is not.
bool grows(double eigenvalue);

/// The least cut that brings the dominant eigenvalue down to 1: 0 if it is there already, and
/// infinite if removing the rates altogether is not enough.
double cut_to_stop_growth(const SparseMatrix& matrix, const ChosenRates& rates);

inline constexpr int kLongestDecline = 10'000;

/// The first step from which the projected total stays below 1. Infinite if the dominant eigenvalue
/// is not below 1, or if that takes more than kLongestDecline steps.
double steps_to_extinction(const SparseMatrix& matrix, std::vector<double> state);

/// Each by draw.
struct CutOutcome {
  std::vector<double> needed;
  std::vector<double> growth, extinction;  ///< After the cut that was asked about.
};

/// `states` holds where each of `draws` starts.
CutOutcome assess_cut(std::span<const SparseMatrix> draws,
                      std::span<const std::vector<double>> states, const ChosenRates& rates,
                      double cut);

}  // namespace epiweave
