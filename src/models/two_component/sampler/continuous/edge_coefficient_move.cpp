// The coefficients of the edge prior are a logistic regression on the current graph, which
// Hamiltonian Monte Carlo samples. Its information grows with the number of edges, which may range
// from a few to a hundred in one posterior. So the metric is taken from the graph, which this move
// leaves alone.
//
// A graph of few edges leaves them near their prior, on a curved ridge along which the expected
// number of edges stays the same. So there are also random walks that shift the log odds of the
// density to follow the ridge. That shift depends on the other coefficients alone, so its Jacobian
// is 1.

#include <cmath>

#include "base/special.hpp"
#include "mcmc/hamiltonian.hpp"
#include "models/common/bounds.hpp"
#include "models/two_component/sampler/continuous/learned_information.hpp"

namespace epiweave::two_component {
namespace {

class EdgeCoefficientMove : public Move {
 public:
  explicit EdgeCoefficientMove(const Spec& spec) : Move("edge_coefficients") {
    if (spec.blocks[kEdgeDensity].is_free()) free_.emplace_back(kEdgeDensity, 0);
    for (std::size_t k = 0; k < spec.blocks[kEdgeCoefficient].size; ++k) {
      if (spec.blocks[kEdgeCoefficient].is_free(k)) free_.emplace_back(kEdgeCoefficient, k);
    }
  }

  void apply(Workspace& work) override {
    if (work.holding(kEdgeDensity)) return;
    const std::vector<double> statistics = work.edge_prior.statistics(work.state.graph);
    Parameters at = work.state.parameters;
    const Hamiltonian::Density density = [&](auto x, auto gradient) {
      return log_density(work, statistics, at, x, gradient);
    };
    std::vector<double> x = coordinates(work);
    const ArrowMetric metric(information(work), tuning::kLeastInformation);
    if (LearnedInformation::settling(work.stage)) {
      climb(x, density, metric);
      std::vector<double> ignored(x.size());
      density(x, ignored);
      work.state.parameters = at;
    } else if (sampler_.step(x, density, metric, work.stage, work.random)) {
      work.state.parameters = at;
    }
    if (statistics[0] <= tuning::kMostRidgeWalkEdges && !LearnedInformation::settling(work.stage))
      walk_ridge(work, statistics);
    work.sync();
  }
  std::vector<MoveTally> tallies() const override { return {sampler_.tally("edge_coefficients")}; }
  void archive(Archive& archive) override { archive(sampler_); }
  int tuning_version() const override { return 3; }

 private:
  /// Near the mode the edges are a fair sample of the pairs, weighted by their information. The
  /// priors add their curvature, and 1 more allows for how far off a small sample is.
  ArrowMatrix information(const Workspace& work) const {
    const Spec& spec = work.spec;
    const auto pairs = static_cast<double>(pair_count(spec.units));
    const double density = (static_cast<double>(work.state.graph.edge_count()) + 1) / (pairs + 2);
    ArrowMatrix matrix(free_.size(), 0, 0);
    std::vector<double> terms(free_.size());
    for (const std::uint32_t pair : work.state.graph.pair_indices()) {
      for (std::size_t a = 0; const auto& [block, k] : free_)
        terms[a++] = block == kEdgeDensity ? 1 : spec.edge_covariates.columns[k][pair];
      for (std::size_t a = 0; a < terms.size(); ++a) {
        for (std::size_t b = 0; b < terms.size(); ++b)
          matrix.at(a, b) += (1 - density) * terms[a] * terms[b];
      }
    }
    for (std::size_t a = 0; const auto& [block, k] : free_) {
      const ScalarPrior& prior = spec.blocks[block].priors[k];
      const auto slope = [&](double x) {
        const BoundedValue at = bounded_value(x, prior);
        return prior.slope(at.value) * at.stretch + at.log_stretch_slope;
      };
      const double x = block == kEdgeDensity ? logit(density) : 0;
      matrix.diagonal(a++) += 1 + std::abs(slope(x + 0.5) - slope(x - 0.5));
    }
    return matrix;
  }

  void walk_ridge(Workspace& work, const std::vector<double>& statistics) const {
    if (free_.size() < 2 || free_[0].first != kEdgeDensity) return;
    Parameters at = work.state.parameters;
    std::vector<double> ignored(free_.size());
    // The log of the expected number of edges, at a small density that never changes.
    const auto reach = [&](const std::vector<double>& x) {
      place_at(work, x, at);
      at.values[kEdgeDensity][0] = 0.5 / static_cast<double>(pair_count(work.spec.units));
      work.edge_prior.update(at);
      return std::log(work.edge_prior.expected_edges());
    };
    std::vector<double> present = coordinates(work);
    double present_reach = reach(present);
    double present_density = log_density(work, statistics, at, present, ignored);
    for (int walk = 0; walk < tuning::kRidgeWalks; ++walk) {
      const double size = work.random.uniform(0.5, 3) / std::sqrt(1 + statistics[0]);
      std::vector<double> next = present;
      for (std::size_t k = 1; k < next.size(); ++k) next[k] += work.random.normal(0, size);
      const double next_reach = reach(next);
      next[0] += present_reach - next_reach + work.random.normal(0, size / 2);
      const double next_density = log_density(work, statistics, at, next, ignored);
      if (!std::isfinite(next_density) || !work.random.accept(next_density - present_density))
        continue;
      work.state.parameters = at;
      present = std::move(next);
      present_reach = next_reach;
      present_density = next_density;
    }
  }

  std::vector<double> coordinates(const Workspace& work) const {
    std::vector<double> x;
    x.reserve(free_.size());
    for (const auto& [block, k] : free_) {
      x.push_back(unbounded_value(work.state.parameters.values[block][k],
                                  work.spec.blocks[block].priors[k]));
    }
    return x;
  }

  std::vector<BoundedValue> place_at(const Workspace& work, std::span<const double> x,
                                     Parameters& at) const {
    std::vector<BoundedValue> bounded;
    for (const auto& [block, k] : free_) {
      bounded.push_back(bounded_value(x[bounded.size()], work.spec.blocks[block].priors[k]));
      at.values[block][k] = bounded.back().value;
    }
    return bounded;
  }

  /// Leaves `at` at `x`.
  double log_density(Workspace& work, const std::vector<double>& statistics, Parameters& at,
                     std::span<const double> x, std::span<double> gradient) const {
    const std::vector<BoundedValue> bounded = place_at(work, x, at);
    work.edge_prior.update(at);
    double sum = work.edge_prior.log_probability(statistics);
    const std::vector<double> slopes = work.edge_prior.slopes(statistics);
    for (std::size_t place = 0; place < x.size(); ++place) {
      const auto [block, k] = free_[place];
      const auto [value, stretch, log_stretch_slope] = bounded[place];
      const ScalarPrior& prior = work.spec.blocks[block].priors[k];
      const double slope =
          block == kEdgeDensity ? slopes[0] / (value * (1 - value)) : slopes[k + 1];
      sum += prior.log_density(value) + std::log(stretch);
      gradient[place] = (slope + prior.slope(value)) * stretch + log_stretch_slope;
    }
    return sum;
  }

  std::vector<std::pair<Block, std::size_t>> free_;
  Hamiltonian sampler_;
};

}  // namespace

MovePointer edge_coefficient_move(const Spec& spec) {
  const bool any = spec.blocks[kEdgeDensity].is_free() || spec.blocks[kEdgeCoefficient].any_free();
  return any ? std::make_unique<EdgeCoefficientMove>(spec) : nullptr;
}

}  // namespace epiweave::two_component
