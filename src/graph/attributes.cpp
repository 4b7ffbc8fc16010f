#include "graph/attributes.hpp"

#include <Eigen/Cholesky>
#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

namespace epiweave {
namespace {

using Fields = std::vector<std::vector<double>>;

double node_mean(const std::vector<double>& values) {
  return std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
}

/// To mean 0 and, unless the values are all the same, a sample standard deviation of 1.
void centre_and_scale(std::vector<double>& values) {
  const double mean = node_mean(values);
  for (double& value : values) value -= mean;
  const double squares = std::inner_product(values.begin(), values.end(), values.begin(), 0.0);
  if (squares == 0) return;
  const double sd = std::sqrt(squares / static_cast<double>(values.size() - 1));
  for (double& value : values) value /= sd;
}

Fields exact_fields(const std::vector<PlanePoint>& points, const CovariateDesign& design,
                    Random& random) {
  const auto size = std::ssize(points);
  Eigen::MatrixXd correlation(size, size);
  for (Eigen::Index j = 0; j < size; ++j) {
    for (Eigen::Index i = 0; i < size; ++i) {
      const double distance = std::hypot(points[i].x - points[j].x, points[i].y - points[j].y);
      // The small addition keeps the matrix positive definite when points coincide.
      correlation(i, j) = std::exp(-design.spatial_decay * distance) + (i == j ? 1e-9 : 0);
    }
  }
  const Eigen::MatrixXd factor = correlation.llt().matrixL();
  Fields fields(design.count, std::vector<double>(size));
  for (std::vector<double>& field : fields) {
    for (Eigen::Index j = 0; j < size; ++j) {
      const double normal = random.normal();
      for (Eigen::Index i = j; i < size; ++i) field[i] += factor(i, j) * normal;
    }
  }
  return fields;
}

/// Sums of random waves, whose frequencies follow the spectrum of the exponential correlation, a
/// bivariate Cauchy. Each value is exactly normal and each correlation is exact, at a cost in
/// proportion to the number of nodes.
Fields spectral_fields(const std::vector<PlanePoint>& points, const CovariateDesign& design,
                       Random& random) {
  constexpr int kWaves = 64;
  Fields fields(design.count, std::vector<double>(points.size()));
  for (std::vector<double>& field : fields) {
    for (int wave = 0; wave < kWaves; ++wave) {
      const double scale = design.spatial_decay / (std::abs(random.normal()) + 1e-300);
      const double along_x = scale * random.normal(), along_y = scale * random.normal();
      const double phase = random.uniform(0, 2 * std::numbers::pi);
      const double amplitude = std::sqrt(2 * random.exponential() / kWaves);
      for (std::size_t k = 0; k < points.size(); ++k) {
        field[k] += amplitude * std::cos(along_x * points[k].x + along_y * points[k].y + phase);
      }
    }
  }
  return fields;
}

}  // namespace

Fields correlated_fields(const std::vector<PlanePoint>& points, const CovariateDesign& design,
                         Random& random) {
  Fields fields = points.size() <= 2000 ? exact_fields(points, design, random)
                                        : spectral_fields(points, design, random);
  // Across covariates the correlation is that of a first-order autoregression.
  const double kept = std::exp(-design.covariate_decay), fresh = std::sqrt(1 - kept * kept);
  for (std::size_t s = 1; s < fields.size(); ++s) {
    for (std::size_t k = 0; k < points.size(); ++k) {
      fields[s][k] = kept * fields[s - 1][k] + fresh * fields[s][k];
    }
  }
  return fields;
}

Fields node_covariates(const std::vector<PlanePoint>& points, const CovariateDesign& design,
                       Random& random) {
  std::vector<double> x(points.size()), y(points.size());
  std::ranges::transform(points, x.begin(), &PlanePoint::x);
  std::ranges::transform(points, y.begin(), &PlanePoint::y);
  centre_and_scale(x);
  centre_and_scale(y);
  Fields fields = correlated_fields(points, design, random);
  for (std::vector<double>& field : fields) {
    for (std::size_t k = 0; k < points.size(); ++k) field[k] += 2 * x[k] * x[k] + y[k];
    centre_and_scale(field);
  }
  return fields;
}

std::vector<double> node_masses(const std::vector<double>& covariate) {
  const double least = std::ranges::min(covariate);
  std::vector<double> masses = covariate;
  for (double& mass : masses) mass = std::floor(mass - least) + 1;
  return masses;
}

double halving_power(const std::vector<double>& masses, double alpha, double nu) {
  return std::log2(1 + std::numbers::ln2 * std::pow(node_mean(masses), 2 * nu) / alpha);
}

}  // namespace epiweave
