#include "models/two_component/sampler/shocks/field_metric.hpp"

#include <Eigen/Cholesky>
#include <cmath>
#include <numeric>

#include "models/two_component/likelihood/parallel.hpp"

namespace epiweave::two_component {
namespace {

/// By mode and lag. A mode whose coefficients have these `packed` sds has a covariance between two
/// times that is the sum of this at their lag, and at the lag from one to the other's mirror image.
Eigen::MatrixXd lag_covariances(const ShockBasis& basis, const Grid& scales) {
  const std::size_t length = basis.length();
  const std::vector<double> first = basis.cosines.analyse({1});
  Eigen::MatrixXd lags(basis.modes.places, length + 1);
  for_each_task(basis.modes.places, basis.threaded(), [&](std::size_t mode) {
    std::vector<double> with_first = first;
    double lag = 0;
    for (std::size_t row = 0; row < length; ++row) {
      const double sd = scales.get(mode / kRowMultiple * length + row, mode % kRowMultiple);
      with_first[row] *= sd * sd;
      lag += sd * sd / static_cast<double>(length);
    }
    basis.cosines.map.undo(with_first);
    for (std::size_t t = 0; t <= length; ++t) {
      lags(static_cast<Eigen::Index>(mode), static_cast<Eigen::Index>(t)) = lag;
      if (t < length) lag = with_first[t] - lag;
    }
  });
  return lags;
}

}  // namespace

void FieldMetric::learn(const Workspace& work, double information, double least) {
  // Steps that were tuned to it would be too long without.
  const bool in_use = cells() > 0;
  const FieldParameters parameters = field_parameters(work.state.parameters);
  choice_ = {{parameters.begin(), parameters.end()}, information, {}, {}};
  inverse_ = {};
  if (spec_.prior_only) return;
  const double variance = set_scales();
  std::vector<std::pair<double, std::size_t>> stiff;
  for (std::size_t i = 0; i < spec_.units; ++i) {
    for (std::size_t t = 1; t <= spec_.steps; ++t) {
      const double square = variance * work.likelihood.shock_information({t, i});
      if (square > least * tuning::kStiffCellShare && square < tuning::kStiffestCell)
        stiff.emplace_back(square, (t - 1) * spec_.units + i);
    }
  }
  std::ranges::sort(stiff, std::greater());
  // More would cost as much as the likelihood does.
  const double most = tuning::kStiffCellsPerRoot * std::sqrt(spec_.units * spec_.steps);
  stiff.resize(std::min({stiff.size(), static_cast<std::size_t>(most), tuning::kMostStiffCells}));
  std::ranges::sort(stiff, {}, &std::pair<double, std::size_t>::second);
  for (const auto& [square, place] : stiff) {
    choice_.places.push_back(place);
    choice_.masses.push_back(square / variance / tuning::kStiffSquareFrequency);
  }
  if (cells() == 0 || in_use) return;
  set_cells();
  if (stiffness() < least) choice_ = {};
}

double FieldMetric::stiffness() {
  // The power method.
  constexpr int kIterations = 12;
  std::vector<double> weights = choice_.masses;
  Grid field = basis_.make_coefficients();
  double growth = 1;
  for (int iteration = 0; iteration < kIterations; ++iteration) {
    field.clear(0, 0, basis_.length() * field.stride());
    add_from_cells(weights, field);
    weights = at_cells(field);
    for (std::size_t k = 0; k < cells(); ++k)
      weights[k] *= tuning::kStiffSquareFrequency * choice_.masses[k];
    growth = std::sqrt(std::inner_product(weights.begin(), weights.end(), weights.begin(), 0.0));
    for (double& weight : weights) weight /= growth;
  }
  return growth;
}

double FieldMetric::set_scales() {
  FieldParameters parameters{};
  std::ranges::copy(choice_.parameters, parameters.begin());
  const Spectrum spectrum(basis_.modes, basis_.cosines, parameters);
  double sum = 0;
  const auto scale = [&](std::size_t row, std::size_t mode) {
    // The national mode is left out, since no one cell counts for much in it.
    if (mode == 0 || basis_.cosines.frequencies[row] == 0) return 0.0;
    const double square = 1 / (1 / spectrum.variance(row, mode) + choice_.information);
    sum += square;
    return std::sqrt(square);
  };
  scales_ = packed(spec_.precision, basis_.length(), spec_.units, scale, kRowMultiple);
  return sum / static_cast<double>(spec_.units * basis_.length());
}

void FieldMetric::set_cells() {
  const auto value = [&](std::size_t unit, std::size_t mode) {
    return basis_.modes.vectors[mode * spec_.units + unit];
  };
  modes_ = packed(spec_.precision, spec_.units, spec_.units, value, kRowMultiple);
  parts_ = Grid(spec_.precision, padded_length(spec_.units) / kRowMultiple + 1, cells());
  times_.clear();
  units_.clear();
  for (const std::size_t place : choice_.places) {
    times_.push_back(static_cast<std::uint32_t>(place / spec_.units));
    units_.push_back(static_cast<std::uint32_t>(place % spec_.units));
  }
}

FieldCells FieldMetric::chosen() const {
  return {basis_.cosines.map, basis_.length(), spec_.units, scales_, modes_, times_, units_};
}

void FieldMetric::factorise() {
  if (!inverse_.empty()) return;
  set_scales();
  set_cells();
  const auto size = static_cast<Eigen::Index>(cells());
  const auto units = static_cast<Eigen::Index>(spec_.units);
  const Eigen::MatrixXd lags = lag_covariances(basis_, scales_);
  const Eigen::MatrixXd places =
      Eigen::Map<const Eigen::MatrixXd>(basis_.modes.vectors.data(), units, units).transpose();
  const auto length = static_cast<Eigen::Index>(basis_.length());
  Eigen::MatrixXd matrix = Eigen::MatrixXd::Zero(size, size);
  for_each_task(cells(), basis_.threaded(), [&](std::size_t task) {
    const auto a = static_cast<Eigen::Index>(task);
    for (Eigen::Index b = a; b < size; ++b) {
      const Eigen::Index apart = times_[b] - times_[a], mirrored = times_[a] + times_[b] + 1;
      matrix(b, a) =
          places.col(units_[a])
              .cwiseProduct(places.col(units_[b]))
              .dot(lags.col(apart) + lags.col(std::min(mirrored, 2 * length - mirrored)));
    }
    matrix(a, a) += 1 / choice_.masses[task];
  });
  matrix = matrix.llt().solve(Eigen::MatrixXd::Identity(size, size));
  inverse_ = Grid(spec_.precision, cells(), cells());
  for (Eigen::Index k = 0; k < size; ++k) inverse_.write(k, {matrix.col(k).data(), cells()});
}

std::vector<double> FieldMetric::at_cells(const Grid& field) {
  std::vector<ConstRow> rows(padded_length(spec_.units) / kRowMultiple);
  for (std::size_t panel = 0; panel < rows.size(); ++panel) rows[panel] = parts_.row(panel + 1);
  basis_.for_each_panel([&](std::size_t first) {
    basis_.math.to_cells(chosen(), first, field, parts_.row(first / kRowMultiple + 1));
  });
  spec_.kernels->combine(rows, std::vector<double>(rows.size(), 1).data(), parts_.stride(),
                         parts_.row(0));
  std::vector<double> values(cells());
  parts_.read(0, values);
  return values;
}

void FieldMetric::add_from_cells(const std::vector<double>& weights, Grid& field) {
  basis_.for_each_panel(
      [&](std::size_t first) { basis_.math.from_cells(chosen(), first, weights.data(), field); });
}

void FieldMetric::weigh_velocity(Random& random, Grid& velocity) {
  if (cells() == 0) return;
  // With these it is a momentum, whose covariance is M.
  factorise();
  std::vector<double> weights = choice_.masses;
  for (double& weight : weights) weight = random.normal(0, std::sqrt(weight));
  add_from_cells(weights, velocity);
  accelerate(velocity);
}

double FieldMetric::added_energy(const Grid& velocity) {
  if (cells() == 0) return 0;
  factorise();
  const std::vector<double> speeds = at_cells(velocity);
  double sum = 0;
  for (std::size_t k = 0; k < cells(); ++k) sum += choice_.masses[k] * speeds[k] * speeds[k];
  return sum / 2;
}

void FieldMetric::accelerate(Grid& force) {
  if (cells() == 0) return;
  factorise();
  std::vector<double> weights = at_cells(force);
  for_each_task(cells(), basis_.threaded(), [&](std::size_t k) {
    weights[k] = -spec_.kernels->dot(inverse_.row(k), parts_.row(0), parts_.stride());
  });
  add_from_cells(weights, force);
}

void FieldMetric::archive(Archive& archive) {
  archive(choice_.parameters, choice_.information, choice_.places, choice_.masses);
  if (archive.restoring()) inverse_ = {};
}

void FieldMetric::fit_rows() {
  if (cells() > 0 && choice_.places.back() >= spec_.units * spec_.steps) choice_ = {};
}

}  // namespace epiweave::two_component
