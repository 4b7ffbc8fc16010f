#include "models/two_component/sampler/graph/graph_regression.hpp"

#include <Eigen/Cholesky>
#include <algorithm>
#include <cmath>
#include <numeric>

namespace epiweave::two_component {
namespace {

constexpr int kNuisances = QuadraticSurrogate::kNuisances;

/// Lambda times each unit's past, with a row for each time.
Eigen::MatrixXd exposures(const Workspace& work) {
  Eigen::MatrixXd all(work.spec.steps, work.spec.units);
  for (Eigen::Index i = 0; i < all.cols(); ++i) {
    for (Eigen::Index t = 0; t < all.rows(); ++t)
      all(t, i) = work.likelihood.rates().epidemic_time[t] * work.likelihood.past(i, t + 1);
  }
  return all;
}

/// Of each of the unit's counts, at the power of the likelihood that the chain ends with.
Eigen::VectorXd precisions(const Workspace& work, std::size_t unit) {
  Eigen::VectorXd all = Eigen::VectorXd::Zero(static_cast<Eigen::Index>(work.spec.steps));
  if (work.spec.prior_only) return all;
  for (Eigen::Index t = 0; t < all.size(); ++t) {
    // The floor keeps a count that a poor state cannot explain from swamping the rest.
    const double mean = std::max(
        {work.likelihood.mean(unit, t + 1), work.likelihood.count(unit, t + 1) / 10, 1e-6});
    all[t] = work.final_power / (mean * (1 + work.likelihood.rates().overdispersion * mean));
  }
  return all;
}

/// Which nuisance serves each time. The segments with most cases have one each, and the rest share
/// one. The last is left for the endemic level.
std::vector<int> nuisance_by_time(const LambdaPath& path, const Eigen::VectorXd& cases) {
  const auto steps = static_cast<std::size_t>(cases.size());
  std::vector<std::pair<double, std::size_t>> segments;
  for (std::size_t k = 0; k < path.levels.size(); ++k) {
    segments.emplace_back(
        -std::accumulate(cases.data() + path.start(k), cases.data() + path.end(k, steps), 0.0), k);
  }
  std::ranges::sort(segments);
  std::vector<int> nuisances(steps);
  for (int rank = 0; const auto& [total, k] : segments) {
    std::fill(&nuisances[path.start(k)], nuisances.data() + path.end(k, steps),
              std::min(rank++, kNuisances - 2));
  }
  return nuisances;
}

}  // namespace

double GraphRegression::typical_curvature(const Workspace& work) {
  const Eigen::MatrixXd squares = exposures(work).array().square();
  const Eigen::VectorXd totals = squares.rowwise().sum();
  double sum = 0;
  for (Eigen::Index i = 0; i < squares.cols(); ++i) {
    const double receptive = work.likelihood.rates().receptive[i];
    sum += receptive * receptive * precisions(work, i).dot(totals - squares.col(i));
  }
  return sum / static_cast<double>(work.spec.units);
}

GraphRegression::GraphRegression(const Workspace& work) {
  const Spec& spec = work.spec;
  const Rates& rates = work.likelihood.rates();
  const Eigen::MatrixXd exposure = exposures(work);
  const std::vector<int> nuisances =
      nuisance_by_time(work.state.parameters.lambda, exposure.rowwise().sum());
  const Eigen::Index units = exposure.cols(), residual = units + kNuisances;
  Eigen::MatrixXd columns(exposure.rows(), residual + 1);
  for (Eigen::Index i = 0; i < units; ++i) {
    columns.setZero();
    columns.leftCols(units) = rates.receptive[i] * exposure;
    columns.col(i).setZero();
    for (Eigen::Index t = 0; t < columns.rows(); ++t) {
      const double local = rates.local[i] * exposure(t, i),
                   endemic = rates.endemic[i] * rates.endemic_time[t];
      if (!spec.fixed_levels) columns(t, units + nuisances[t]) = local;
      if (spec.blocks[kGamma].is_free()) columns(t, residual - 1) = endemic;
      columns(t, residual) = work.likelihood.count(i, t + 1) - local - endemic;
    }
    columns = precisions(work, i).cwiseSqrt().asDiagonal() * columns;
    const Eigen::MatrixXd products = columns.transpose() * columns;
    products_.emplace_back(products.data(), products.data() + products.size());
  }
  measure_shares(work);
}

void GraphRegression::measure_shares(const Workspace& work) {
  shares_.assign(pair_count(work.spec.units), 0);
  if (work.spec.fixed_levels || !work.spec.blocks[kMigration].is_free()) return;
  const Rates& rates = work.likelihood.rates();
  const Eigen::VectorXd cases = exposures(work).colwise().sum();
  const double local =
      std::inner_product(rates.local.begin(), rates.local.end(), cases.data(), 1.0);
  for (std::size_t k = 0; k < shares_.size(); ++k) {
    const auto [a, b] = pair_at(k);
    shares_[k] = (rates.receptive[a] * cases[b] + rates.receptive[b] * cases[a]) / local;
  }
  scale_ = 1 + rates.migration * imports(work.state.graph);
}

QuadraticSurrogate GraphRegression::blurred(double variance) const {
  const auto units = static_cast<Eigen::Index>(products_.size());
  const Eigen::Index size = units + kNuisances + 1;
  std::vector<Eigen::MatrixXd> all;
  for (const std::vector<double>& values : products_) {
    Eigen::MatrixXd& products =
        all.emplace_back(Eigen::Map<const Eigen::MatrixXd>(values.data(), size, size));
    if (variance == 0) continue;
    // Integrating out the noise leaves a Schur complement.
    Eigen::MatrixXd noise = products.topLeftCorner(units, units);
    noise.diagonal().array() += 1 / variance;
    const Eigen::MatrixXd half = noise.llt().matrixL().solve(products.topRows(units));
    products -= half.transpose() * half;
  }
  return QuadraticSurrogate(all);
}

double GraphRegression::imports(const Graph& graph) const {
  double sum = 0;
  for (const std::uint32_t pair : graph.pair_indices()) sum += shares_[pair];
  return sum;
}

double GraphRegression::strength(const Graph& graph, double migration) const {
  return migration * scale_ / (1 + migration * imports(graph));
}

double GraphRegression::migration(const Graph& graph, double strength) const {
  return strength / (scale_ - strength * imports(graph));
}

double GraphRegression::stretch(const Graph& graph, double migration) const {
  return scale_ / std::pow(1 + migration * imports(graph), 2);
}

}  // namespace epiweave::two_component
