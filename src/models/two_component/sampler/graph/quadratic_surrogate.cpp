#include "models/two_component/sampler/graph/quadratic_surrogate.hpp"

#include <Eigen/Cholesky>
#include <algorithm>
#include <bit>
#include <cmath>

namespace epiweave::two_component {
namespace {

constexpr std::uint64_t bit(int unit) {
  return std::uint64_t{1} << unit;
}

template <class Visit>
void for_each_bit(std::uint64_t bits, Visit visit) {
  for (; bits != 0; bits &= bits - 1) visit(std::countr_zero(bits));
}

/// It leans on a vague prior, so that an empty graph has one too.
double best_strength(double slope, double curvature) {
  return std::max((slope + tuning::kVagueStrengthSlope) /
                      (std::abs(curvature) + tuning::kVagueStrengthCurvature),
                  1e-3);
}

}  // namespace

BitGraph BitGraph::of(const Graph& graph, double strength) {
  BitGraph sample{std::vector<std::uint64_t>(graph.nodes()), strength};
  for (int a = 0; a < graph.nodes(); ++a) {
    for (const int b : graph.neighbours(a)) sample.links[a] |= bit(b);
  }
  return sample;
}

Graph BitGraph::graph() const {
  Graph graph(static_cast<int>(links.size()));
  for (int a = 0; a < graph.nodes(); ++a)
    for_each_bit(links[a] & (bit(a) - 1), [&](int b) { graph.add_edge(a, b); });
  return graph;
}

BitGraphPrior BitGraphPrior::of(const Workspace& work) {
  BitGraphPrior prior;
  for (std::size_t k = 0; k < pair_count(work.spec.units); ++k) {
    const Edge edge = pair_at(k);
    prior.by_pair.push_back(work.edge_prior.pair_term(edge.from, edge.to));
    prior.by_count.push_back(work.edge_prior.common_term(k));
  }
  return prior;
}

double BitGraphPrior::log_probability(const Graph& graph) const {
  double sum = 0;
  std::size_t count = 0;
  for (const std::uint32_t pair : graph.pair_indices()) sum += by_pair[pair] + by_count[count++];
  return sum;
}

QuadraticSurrogate::QuadraticSurrogate(const std::vector<Eigen::MatrixXd>& products)
    : units_(static_cast<int>(products.size())), gram_(units_, units_ * units_) {
  const int residual = units_ + kNuisances;
  // Each nuisance is a relative change, with a standard normal prior.
  using Square = Eigen::Matrix<double, kNuisances, kNuisances>;
  Square precision = Square::Identity();
  Nuisances pull = Nuisances::Zero();
  for (int a = 0; a < units_; ++a) {
    precision += products[a].block<kNuisances, kNuisances>(units_, units_);
    pull += products[a].block<kNuisances, 1>(units_, residual);
    gram_.middleCols(Eigen::Index{a} * units_, units_) = products[a].topLeftCorner(units_, units_);
  }
  const Square whiten = precision.llt().matrixL().solve(Square::Identity());
  pull = whiten * pull;
  for (int a = 1; a < units_; ++a) {
    for (int b = 0; b < a; ++b) {
      const Nuisances overlap = whiten * (products[a].block<kNuisances, 1>(units_, b) +
                                          products[b].block<kNuisances, 1>(units_, a));
      pairs_.push_back({overlap,
                        products[a](b, residual) + products[b](a, residual) - overlap.dot(pull),
                        products[a](b, b) + products[b](a, a) - overlap.squaredNorm()});
    }
  }
}

QuadraticSurrogate::Sums QuadraticSurrogate::sums(const BitGraph& sample) const {
  Sums sums;
  for (int a = 0; a < units_; ++a) {
    for_each_bit(sample.links[a], [&](int b) {
      for_each_bit(sample.links[a], [&](int c) { sums.curvature += gram_(c, a * units_ + b); });
      if (b > a) return;
      const Pair& pair = pairs_[pair_index(a, b)];
      sums.overlap += pair.overlap;
      sums.slope += pair.slope;
      sums.edges += 1;
    });
  }
  sums.curvature -= sums.overlap.squaredNorm();
  return sums;
}

double QuadraticSurrogate::log_likelihood(const BitGraph& sample) const {
  const Sums now = sums(sample);
  return sample.strength * (now.slope - sample.strength * now.curvature / 2);
}

void QuadraticSurrogate::sweep(BitGraph& sample, const BitGraphPrior& prior,
                               const ScalarPrior* strength_prior, bool along_ridge,
                               Random& random) const {
  Sums now = sums(sample);
  // Entry (b, a) is the product of b with all of a's neighbours.
  thread_local Eigen::MatrixXd storage;
  Eigen::MatrixXd& fields = storage;
  fields.setZero(units_, units_);
  for (int a = 0; a < units_; ++a)
    for_each_bit(sample.links[a], [&](int b) { fields.col(a) += gram_.col(a * units_ + b); });

  double& s = sample.strength;
  const bool rescaling = along_ridge && strength_prior != nullptr;
  double best = best_strength(now.slope, now.curvature);
  double log_prior = rescaling ? strength_prior->log_density(s) : 0;
  for (int a = 1, k = 0; a < units_; ++a) {
    for (int b = 0; b < a; ++b, ++k) {
      const Pair& pair = pairs_[k];
      const std::uint64_t linked = (sample.links[a] >> b) & 1;
      const double sign = 1 - 2 * static_cast<double>(linked);
      const double bend =
          2 * sign * (fields(b, a) + fields(a, b) - pair.overlap.dot(now.overlap)) + pair.curvature;
      const double odds = prior.by_pair[k] + prior.by_count[now.edges - linked];
      const double slope = now.slope + sign * pair.slope, curvature = now.curvature + bend;
      const double next_best = rescaling ? best_strength(slope, curvature) : best;
      const double next = rescaling ? s * next_best / best : s;
      if (!random.accept_seldom(sign * odds + next * (slope - next * curvature / 2) -
                                s * (now.slope - s * now.curvature / 2)))
        continue;
      if (rescaling) {
        // The ratio is tested in two factors, since the first needs no logarithm.
        const double next_prior = strength_prior->log_density(next);
        if (!random.accept(std::log(next_best / best) + next_prior - log_prior)) continue;
        s = next;
        best = next_best;
        log_prior = next_prior;
      }
      sample.links[a] ^= bit(b);
      sample.links[b] ^= bit(a);
      fields.col(a) += sign * gram_.col(a * units_ + b);
      fields.col(b) += sign * gram_.col(b * units_ + a);
      now.overlap += sign * pair.overlap;
      now.slope = slope;
      now.curvature = curvature;
      now.edges += 1 - 2 * linked;
    }
  }
  if (strength_prior == nullptr) return;
  const double next = random.normal(s, 2 / std::sqrt(std::abs(now.curvature) + 100));
  if (random.accept((next - s) * (now.slope - (next + s) * now.curvature / 2) +
                    strength_prior->log_density(next) - strength_prior->log_density(s)))
    sample.strength = next;
}

}  // namespace epiweave::two_component
