#include "models/two_component/sampler/shocks/field_metric.hpp"

#include <Eigen/Cholesky>
#include <cmath>
#include <numeric>

#include "models/two_component/likelihood/parallel.hpp"

namespace epiweave::two_component {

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
  set_modes();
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
  scales_ = basis_.make_coefficients();
  double sum = 0;
  for (std::size_t row = 0; row < basis_.length(); ++row) {
    // The national mode is left out, since no one cell counts for much in it.
    for (std::size_t mode = 1; mode < spec_.units && basis_.cosines.frequencies[row] > 0; ++mode) {
      const double square = 1 / (1 / spectrum.variance(row, mode) + choice_.information);
      scales_.set(row, mode, std::sqrt(square));
      sum += square;
    }
  }
  return sum / static_cast<double>(spec_.units * basis_.length());
}

void FieldMetric::set_modes() {
  scratch_ = basis_.make_coefficients();
  modes_ = Grid(spec_.precision, cells(), spec_.units);
  for (std::size_t k = 0; k < cells(); ++k) {
    const std::size_t unit = choice_.places[k] % spec_.units;
    for (std::size_t mode = 0; mode < spec_.units; ++mode)
      modes_.set(k, mode, basis_.modes.vectors[mode * spec_.units + unit]);
  }
}

void FieldMetric::factorise() {
  if (!inverse_.empty()) return;
  set_scales();
  set_modes();
  const auto size = static_cast<Eigen::Index>(cells());
  Eigen::MatrixXd matrix(size, size);
  Grid field = basis_.make_coefficients();
  for (Eigen::Index k = 0; k < size; ++k) {
    std::vector<double> weights(cells());
    weights[k] = 1;
    field.clear(0, 0, basis_.length() * field.stride());
    add_from_cells(weights, field);
    std::ranges::copy(at_cells(field), matrix.col(k).begin());
    matrix(k, k) += 1 / choice_.masses[k];
  }
  matrix = matrix.llt().solve(Eigen::MatrixXd::Identity(size, size));
  inverse_ = Grid(spec_.precision, cells(), cells());
  for (Eigen::Index k = 0; k < size; ++k) inverse_.write(k, {matrix.col(k).data(), cells()});
}

std::vector<double> FieldMetric::at_cells(const Grid& field) {
  const std::size_t stride = field.stride();
  basis_.for_each_batch([&](std::size_t first, std::size_t last) {
    basis_.math.product(1, scales_.row(first), field.row(first), (last - first) * stride,
                        scratch_.row(first));
  });
  basis_.rotate_columns(scratch_, true);
  std::vector<double> values(cells());
  for_each_task(cells(), basis_.threaded(), [&](std::size_t k) {
    values[k] =
        spec_.kernels->dot(scratch_.row(choice_.places[k] / spec_.units), modes_.row(k), stride);
  });
  return values;
}

void FieldMetric::add_from_cells(const std::vector<double>& weights, Grid& field) {
  const std::vector<std::size_t>& places = choice_.places;
  const std::size_t stride = field.stride();
  basis_.for_each_batch([&](std::size_t first, std::size_t last) {
    std::vector<ConstRow> rows;
    std::size_t k = std::ranges::lower_bound(places, first * spec_.units) - places.begin();
    for (std::size_t time = first; time < last; ++time) {
      const double* own = weights.data() + k;
      for (rows.clear(); k < places.size() && places[k] / spec_.units == time; ++k)
        rows.push_back(modes_.row(k));
      spec_.kernels->combine(rows, own, stride, scratch_.row(time));
    }
  });
  basis_.rotate_columns(scratch_, false);
  basis_.for_each_batch([&](std::size_t first, std::size_t last) {
    for (std::size_t row = first; row < last; ++row) {
      basis_.math.product(1, scales_.row(row), scratch_.row(row), stride, scratch_.row(row));
      const std::array<ConstRow, 2> terms{field.row(row), scratch_.row(row)};
      const std::array ones{1.0, 1.0};
      spec_.kernels->combine(terms, ones.data(), stride, field.row(row));
    }
  });
}

void FieldMetric::draw_velocity(Random& random, Grid& velocity) {
  const std::uint64_t seed = random();
  basis_.for_each_batch([&](std::size_t first, std::size_t last) {
    Random own(seed, first);
    std::vector<double> values(spec_.units);
    for (std::size_t row = first; row < last; ++row) {
      velocity.clear(row, 0, velocity.stride());  // A path that diverged leaves NaN in the padding.
      if (basis_.cosines.frequencies[row] == 0) continue;
      for (double& value : values) value = own.normal();
      velocity.write(row, values);
    }
  });
  if (cells() == 0) return;
  // With these it is a momentum, whose covariance is M.
  factorise();
  std::vector<double> weights = choice_.masses;
  for (double& weight : weights) weight = random.normal(0, std::sqrt(weight));
  add_from_cells(weights, velocity);
  accelerate(velocity);
}

double FieldMetric::kinetic_energy(const Grid& velocity) {
  std::vector<double> squares(basis_.length());
  basis_.for_each_batch([&](std::size_t first, std::size_t last) {
    for (std::size_t row = first; row < last; ++row)
      squares[row] = spec_.kernels->dot(velocity.row(row), velocity.row(row), velocity.stride());
  });
  double sum = std::accumulate(squares.begin(), squares.end(), 0.0);
  if (cells() == 0) return sum / 2;
  factorise();
  const std::vector<double> speeds = at_cells(velocity);
  for (std::size_t k = 0; k < cells(); ++k) sum += choice_.masses[k] * speeds[k] * speeds[k];
  return sum / 2;
}

void FieldMetric::accelerate(Grid& force) {
  if (cells() == 0) return;
  factorise();
  std::vector<double> weights = at_cells(force);
  Grid pulls(spec_.precision, 1, cells());
  pulls.write(0, weights);
  for_each_task(cells(), basis_.threaded(), [&](std::size_t k) {
    weights[k] = -spec_.kernels->dot(inverse_.row(k), pulls.row(0), pulls.stride());
  });
  add_from_cells(weights, force);
}

void FieldMetric::archive(Archive& archive) {
  archive(choice_.parameters, choice_.information, choice_.places, choice_.masses);
  if (!archive.restoring()) return;
  inverse_ = {};
  // The tuning may come from a fit to other rows.
  if (cells() > 0 && choice_.places.back() >= spec_.units * spec_.steps) choice_ = {};
}

}  // namespace epiweave::two_component
