#pragma once

// The terms of `--history`: what the reported counts before a row say of it.
//
// They rest on exponentially weighted sums with fixed half-lives, and hold no parameter. So for the
// rows of the data they are a design like any other, and the fit is a regression; past the data
// they follow the simulated counts. A missing count is stood in for by what its past and the rest
// of its row suggest, which makes the terms a function of the reported counts alone.

#include <array>
#include <span>
#include <string>
#include <vector>

#include "kernels/grid.hpp"

namespace epiweave::two_component {

struct Spec;

/// Whose counts a unit's terms look at.
struct Neighbourhoods {
  struct Source {
    int unit;
    double weight;
  };
  std::vector<double> shares;  ///< Of the population.
  /// By unit: its neighbours; and its region, with weights that fall with the borders between.
  std::vector<std::vector<Source>> near, region;
  bool linked = false;  ///< Whether any unit has a neighbour.
};

/// The sums, and the terms that they give for one row.
class History {
 public:
  /// Before row 0. It refers to `places`.
  explicit History(const Neighbourhoods& places);

  /// The row that the terms are for.
  std::size_t time() const { return time_; }
  /// Takes in the counts of that row, with NaN for a missing one, and goes on to the next.
  void observe(std::span<const double> counts);
  /// First the logarithm of a baseline forecast, per mean population; then the terms of `labels`.
  std::span<const double> terms(std::size_t unit) const { return {&terms_[unit * width_], width_}; }
  std::vector<std::string> labels() const;

 private:
  /// The weight that a sum keeps from row to row, by its half-life in rows.
  enum Memory : std::uint8_t { k0, k1, k3, k10, k46, kAll, kMemories };
  static constexpr std::array<double, kMemories> kDecays{0, 0.5, 0.8, 0.93, 0.985, 1};
  using Sums = std::array<double, kMemories>;

  struct Unit {
    Sums own{}, near{}, region{};
    Sums zeros{}, errors{};  ///< Of the baseline: its surplus of zeros, and absolute log errors.
    double share = 0;        ///< Of the national count, of late.
    double lasting_share = 0;
    double baseline = 0;
  };

  static void add(Sums& sums, double value);
  std::vector<double> completed(std::span<const double> counts) const;
  /// Calls `take(stem, memory, value)` for the baseline and each term.
  template <class Take>
  void for_each_term(std::size_t unit, Take take) const;
  void update_terms();

  const Neighbourhoods* places_;
  std::size_t time_ = 0, width_ = 0;
  Sums rows_{}, national_{}, log_level_{};
  std::vector<Unit> units_;
  std::vector<double> terms_;
};

/// The terms for every row of the data, held-out ones too, laid out for the kernels.
class HistoryTable {
 public:
  explicit HistoryTable(const Spec& spec);
  HistoryTable(const HistoryTable&) = delete;
  HistoryTable& operator=(const HistoryTable&) = delete;

  /// Element `k` of History::terms, from t = 1.
  ConstRow row(std::size_t unit, std::size_t k) const {
    return terms_.row(unit * (labels.size() + 1) + k);
  }

  const Neighbourhoods places;
  History end;  ///< At the first row past the data.
  const std::vector<std::string> labels;
  /// Each unit's largest mean in a forecast. Growth is extrapolated, and nothing else ends it.
  std::vector<double> ceilings;

 private:
  Grid terms_;
};

}  // namespace epiweave::two_component
