#include "models/two_component/model/edge_prior.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/special.hpp"
#include "models/two_component/likelihood/parallel.hpp"

namespace epiweave::two_component {

EdgePrior::EdgePrior(const Spec& spec)
    : spec_(spec),
      pairs_(pair_count(spec.units)),
      collapsed_(!spec.has(kEdgeDensity) && !spec.fixed_density) {
  if (!spec.has(kEdgeDensity)) return;
  const auto& columns = spec.edge_covariates.columns;
  design_ = Grid(Precision::kSingle, columns.size() + 1, pairs_);
  odds_ = Grid(Precision::kSingle, 1, pairs_);
  design_.write(0, std::vector<double>(pairs_, 1));
  for (std::size_t k = 0; k < columns.size(); ++k) design_.write(k + 1, columns[k]);
}

void EdgePrior::update(const Parameters& parameters) {
  if (odds_.empty()) return;
  std::vector<double> coefficients = parameters.values[kEdgeCoefficient];
  coefficients.insert(coefficients.begin(), logit(parameters.scalar(kEdgeDensity)));
  if (coefficients == coefficients_) return;
  coefficients_ = coefficients;

  // Short chunks keep single-precision sums accurate.
  constexpr std::size_t kChunk = 2048;
  const Kernels& math = kernels(Precision::kSingle, spec_.kernel_target);
  const std::size_t terms = coefficients.size(), chunks = (pairs_ + kChunk - 1) / kChunk;
  std::vector<double> parts(chunks * (terms + 1));
  for_each_task(chunks, chunks > 8, [&](std::size_t chunk) {
    thread_local Grid probability(Precision::kSingle, 1, kChunk);
    const std::size_t start = chunk * kChunk;
    const std::size_t length = padded_length(std::min(kChunk, pairs_ - start));
    std::vector<ConstRow> rows;
    for (std::size_t k = 0; k < terms; ++k) rows.push_back(design_.row(k, start));
    math.combine(rows, coefficients.data(), length, odds_.row(0, start));
    double* part = &parts[chunk * (terms + 1)];
    part[terms] = math.logistic(odds_.row(0, start), rows[0], length, probability.row(0));
    for (std::size_t k = 0; k < terms; ++k) part[k] = math.dot(probability.row(0), rows[k], length);
  });
  expected_.assign(terms + 1, 0);
  for (std::size_t k = 0; k < parts.size(); ++k) expected_[k % (terms + 1)] += parts[k];
  log_normaliser_ = expected_.back();
  expected_.pop_back();
}

double EdgePrior::common_term(std::size_t others) const {
  if (!collapsed_) return spec_.fixed_density ? logit(*spec_.fixed_density) : 0;
  return std::log((spec_.edge_prior.a + static_cast<double>(others)) /
                  (spec_.edge_prior.b + static_cast<double>(pairs_ - others) - 1));
}

double EdgePrior::log_odds(int a, int b, std::size_t others) const {
  return common_term(others) + pair_term(a, b);
}

double EdgePrior::draw_common_term(const Graph& graph, Random& random) const {
  if (!collapsed_) return common_term(0);
  const auto edges = static_cast<double>(graph.edge_count());
  const double gaps = static_cast<double>(pairs_) - edges;
  return logit(random.beta(spec_.edge_prior.a + edges, spec_.edge_prior.b + gaps));
}

std::vector<double> EdgePrior::statistics(const Graph& graph) const {
  std::vector<double> sums{static_cast<double>(graph.edge_count())};
  if (design_.empty()) return sums;
  sums.resize(spec_.edge_covariates.columns.size() + 1);
  for (const std::uint32_t pair : graph.pair_indices()) {
    for (std::size_t k = 1; k < sums.size(); ++k) sums[k] += design_.get(k, pair);
  }
  return sums;
}

double EdgePrior::log_probability(const std::vector<double>& statistics) const {
  const double edges = statistics[0], gaps = static_cast<double>(pairs_) - edges;
  if (collapsed_) return log_beta(spec_.edge_prior.a + edges, spec_.edge_prior.b + gaps);
  if (spec_.fixed_density) {
    return edges * std::log(*spec_.fixed_density) + gaps * std::log1p(-*spec_.fixed_density);
  }
  return std::inner_product(statistics.begin(), statistics.end(), coefficients_.begin(),
                            -log_normaliser_);
}

std::vector<double> EdgePrior::slopes(const std::vector<double>& statistics) const {
  std::vector<double> slopes = statistics;
  for (std::size_t k = 0; k < slopes.size(); ++k) slopes[k] -= expected_[k];
  return slopes;
}

}  // namespace epiweave::two_component
