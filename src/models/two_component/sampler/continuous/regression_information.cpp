// For each of the two predictors the information is X' W X, and between them it is 0 on average.
// The mean's weights are the Fisher information. Those of the overdispersion, for which that has no
// closed form, mix two estimates of it: the curvature, which can be negative, and the squared
// score.

#include "models/two_component/sampler/continuous/regression_information.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace epiweave::two_component {
namespace {

class PredictorInformation {
 public:
  PredictorInformation(const Spec& spec, const FindCoordinate& find)
      : spec_(spec), find_(find), length_(padded_length(spec.steps)) {}

  void add_time_columns(Block block, const Design& design) {
    for (std::size_t k = 0; k < spec_.blocks[block].size; ++k) {
      if (const auto at = find_(block, k)) by_time_.push_back({*at, &design.columns[k]});
    }
  }
  void add_unit_columns(Block block, const Design& design) {
    for (std::size_t k = 0; k < spec_.blocks[block].size; ++k) {
      if (const auto at = find_(block, k)) by_cell_.push_back({*at, &design.columns[k], 0});
    }
  }
  void add_cell_columns(const CellPredictor& predictor) {
    predictor_ = &predictor;
    for (std::size_t k = 0; k < predictor.terms().size(); ++k) {
      const auto [block, element] = predictor.terms()[k];
      if (const auto at = find_(block, element)) by_cell_.push_back({*at, nullptr, k});
    }
  }

  /// `weights(unit, values)` stores a unit's weight at each time. With `effects`, the predictor has
  /// the matrix's time effects.
  template <class Weights>
  void add_to(ArrowMatrix& matrix, bool effects, Weights weights) {
    std::vector<double> total(spec_.steps), values(spec_.steps);
    const std::size_t count = by_cell_.size();
    Grid scratch(spec_.precision, 3 + count, length_), sums(spec_.precision, count + 1, length_);
    scratch.write(kOnes, std::vector<double>(spec_.steps, 1));
    for (std::size_t i = 0; i < spec_.units; ++i) {
      weights(i, values);
      for (std::size_t t = 0; t < spec_.steps; ++t) total[t] += values[t];
      scratch.write(kWeights, values);
      add_unit(i, scratch, sums, matrix);
    }
    // What varies with time alone needs only each column's weighted sum over units.
    const auto cross = [&](ScaledCoordinate at, std::size_t times) {
      for (const TimeColumn& other : std::span(by_time_).first(times)) {
        add(matrix, at, other.at,
            std::inner_product(values.begin(), values.end(), other.values->begin(), 0.0));
      }
      for (std::size_t t = 0; effects && t < matrix.blocks; ++t)
        matrix.at(matrix.shared + t, at.place) += at.scale * values[t];
    };
    for (std::size_t k = 0; k < count; ++k) {
      sums.read(k, values);
      cross(by_cell_[k].at, by_time_.size());
    }
    for (std::size_t k = 0; k < by_time_.size(); ++k) {
      for (std::size_t t = 0; t < spec_.steps; ++t) values[t] = total[t] * (*by_time_[k].values)[t];
      cross(by_time_[k].at, k + 1);
    }
    for (std::size_t t = 0; effects && t < matrix.blocks; ++t)
      matrix.diagonal(matrix.shared + t) += total[t];
  }

 private:
  enum Scratch : std::uint8_t { kOnes, kWeights, kWeighted, kUnitColumns };
  struct TimeColumn {
    ScaledCoordinate at;
    const std::vector<double>* values;
  };
  struct CellColumn {
    ScaledCoordinate at;
    const std::vector<double>* by_unit;  ///< Null for a term of the predictor.
    std::size_t term;
  };

  static void add(ArrowMatrix& matrix, ScaledCoordinate a, ScaledCoordinate b, double value) {
    matrix.at(a.place, b.place) += a.scale * b.scale * value;
    matrix.at(b.place, a.place) = matrix.at(a.place, b.place);
  }

  void add_unit(std::size_t unit, Grid& scratch, Grid& sums, ArrowMatrix& matrix) const {
    const Kernels& kernels = *spec_.kernels;
    const auto product = field_kernels(spec_.precision, spec_.kernel_target).product;
    std::vector<ConstRow> rows;
    for (const CellColumn& column : by_cell_) {
      const std::size_t k = rows.size();
      if (column.by_unit != nullptr) {
        product((*column.by_unit)[unit], scratch.row(kOnes), scratch.row(kOnes), length_,
                scratch.row(kUnitColumns + k));
      }
      rows.push_back(column.by_unit != nullptr ? scratch.row(kUnitColumns + k)
                                               : predictor_->column(unit, column.term));
      product(1, rows[k], scratch.row(kWeights), length_, scratch.row(kWeighted));
      const std::array<ConstRow, 2> both{sums.row(k), scratch.row(kWeighted)};
      kernels.combine(both, std::array{1.0, 1.0}.data(), length_, sums.row(k));
      for (std::size_t l = 0; l <= k; ++l)
        add(matrix, column.at, by_cell_[l].at, kernels.dot(both[1], rows[l], length_));
    }
  }

  const Spec& spec_;
  const FindCoordinate& find_;
  std::size_t length_;
  const CellPredictor* predictor_ = nullptr;
  std::vector<TimeColumn> by_time_;
  std::vector<CellColumn> by_cell_;
};

void add_mean(const Spec& spec, const Likelihood& likelihood, const FindCoordinate& find,
              ArrowMatrix& matrix) {
  const Grid means = likelihood.means();
  PredictorInformation mean(spec, find);
  mean.add_time_columns(kGamma, spec.terms.gamma);
  mean.add_time_columns(kTrend, spec.terms.trend);
  mean.add_time_columns(kTimeCoefficient, spec.terms.covariates);
  mean.add_time_columns(kCalendarCoefficient, spec.terms.calendar.days);
  mean.add_time_columns(kWeekEffect, spec.terms.calendar.weeks);
  mean.add_unit_columns(kUnitCoefficient, spec.unit_covariates);
  mean.add_cell_columns(likelihood.covariates()->predictor);
  mean.add_to(matrix, true, [&](std::size_t i, std::vector<double>& weights) {
    means.read(i, weights);
    for (std::size_t t = 0; t < spec.steps; ++t)
      weights[t] *= likelihood.power() / (1 + likelihood.overdispersion({t + 1, i}) * weights[t]);
  });
}

/// [unit][t - 1], with all overdispersions times `factor`.
std::vector<std::vector<double>> dispersion_scores(Workspace& work, Parameters at, double factor) {
  at.values[kOverdispersion][0] *= factor;
  work.likelihood.update(at, work.state.graph);
  Values ignored = at.values;
  double ignored_too = 0;
  work.likelihood.gradient(ignored, ignored_too);
  std::vector scores(work.spec.units, std::vector<double>(work.spec.steps));
  for (std::size_t i = 0; i < scores.size(); ++i)
    work.likelihood.dispersion()->scores().read(i, scores[i]);
  return scores;
}

void add_dispersion(Workspace& work, const Parameters& at, const FindCoordinate& find,
                    ArrowMatrix& matrix) {
  constexpr double kStep = 0.05;
  // The squared scores' part in the weights, and their bound, past which outliers would swamp them.
  constexpr double kSquaredShare = 0.3, kLargestSquare = 9;
  const auto below = dispersion_scores(work, at, std::exp(-kStep));
  const auto above = dispersion_scores(work, at, std::exp(kStep));
  const TimeTerms& terms = work.spec.terms;
  PredictorInformation dispersion(work.spec, find);
  dispersion.add_time_columns(kOverdispersion, terms.gamma);  // Its first column is the intercept.
  dispersion.add_time_columns(kDispersionCalendar, terms.calendar.days);
  dispersion.add_cell_columns(work.likelihood.dispersion()->predictor);
  dispersion.add_to(matrix, false, [&](std::size_t i, std::vector<double>& weights) {
    for (std::size_t t = 0; t < weights.size(); ++t) {
      const double curvature = (below[i][t] - above[i][t]) / (2 * kStep);
      const double square = std::min(above[i][t] * above[i][t], kLargestSquare);
      weights[t] = work.likelihood.power() * (curvature + kSquaredShare * (square - curvature));
    }
  });
}

}  // namespace

void add_regression_information(Workspace& work, const Parameters& at, const FindCoordinate& find,
                                ArrowMatrix& matrix) {
  if (work.spec.prior_only) return;
  if (work.likelihood.dispersion() != nullptr) add_dispersion(work, at, find, matrix);
  work.likelihood.update(at, work.state.graph);
  add_mean(work.spec, work.likelihood, find, matrix);
}

}  // namespace epiweave::two_component
