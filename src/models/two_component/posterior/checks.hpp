#pragma once

#include <array>
#include <vector>

#include "models/common/posterior_summary.hpp"
#include "models/two_component/model/spec.hpp"

namespace epiweave::two_component {

using CheckValues = std::array<double, 7>;

/// The statistics of the posterior predictive checks (thesis 4.6.4), for one table of counts under
/// one draw's means. Cells arrive row by row.
class CheckStatistics {
 public:
  /// `near` links the units that are compared within a row.
  CheckStatistics(const Graph& near, std::size_t steps)
      : near_(near.edges()),
        by_unit_(near.nodes()),
        by_time_(steps + 1),
        last_(near.nodes()),
        row_(near.nodes()) {}

  void add(Cell cell, double count, double mean, double overdispersion);
  void end_row();
  CheckValues values() const;

 private:
  struct Total {
    double residual = 0, variance = 0;
  };

  /// A residual of the present row, and 1; or for a missing count, 0 and 0.
  struct Residual {
    double capped = 0, seen = 0;
  };

  std::vector<Edge> near_;
  std::vector<Total> by_unit_, by_time_;
  std::vector<double> last_;
  std::vector<Residual> row_;
  double near_products_ = 0, near_squares_ = 0;
  double cells_ = 0, squares_ = 0, products_ = 0, zeros_ = 0, largest_ = 0;
};

/// Sets `predictive_checks` from each draw's observed and replicated values. For a check that
/// fails, it warns and names the option that may help.
void summarise_checks(const Spec& spec, const std::vector<CheckValues>& observed,
                      const std::vector<CheckValues>& replicated, PosteriorSummary& summary);

}  // namespace epiweave::two_component
