#include "models/two_component/sampler/graph/ridge_run.hpp"

#include <cmath>

#include "base/special.hpp"

namespace epiweave::two_component {
namespace {

/// P and Q.
struct Parabola {
  double slope = 0, curvature = 0;

  double at(double m) const { return m * (slope - m * curvature / 2); }
  // Both lean on a vague prior, so that they exist for an empty graph.
  double best() const {
    return std::max(
        (slope + tuning::kVagueMigrationSlope) / (curvature + tuning::kVagueMigrationCurvature),
        1e-3);
  }
  double spread() const {
    return 2 / std::sqrt(std::abs(curvature) + tuning::kVagueMigrationCurvature);
  }
};

/// A chain on the surrogate posterior.
class SurrogateChain {
 public:
  SurrogateChain(Workspace& work, const EdgeSurrogate& surrogate, const NeighbourProposal& proposal)
      : graph(work.state.graph),
        migration(work.state.parameters.scalar(kMigration)),
        work_(work),
        surrogate_(surrogate),
        proposal_(proposal),
        prior_(work.spec.blocks[kMigration].priors[0]),
        curves_(surrogate.curves(work, 1, Compensation::kNone)),
        scale_(surrogate.strength(work)),
        incidences_(work.spec.units),
        log_prior_(prior_.log_density(migration)) {
    for (const Edge& edge : graph.edges()) {
      parabola_ = with(edge.from, edge.to, 1);
      count(edge.from, edge.to, 1);
    }
    weigh_count();
  }

  double estimate() const { return parabola_.at(migration); }

  void step() {
    Random& random = work_.random;
    const std::size_t kind = random.below(tuning::kRidgeStepKinds);
    if (kind == 0) {
      const double m = migration + random.normal(0, parabola_.spread());
      accept(parabola_, m, parabola_.at(m) - estimate());
      return;
    }
    const auto a = static_cast<int>(random.below(incidences_.size()));
    if (kind % 2 == 0) {
      const int c = proposal_.draw(a, random);
      if (c != a && !graph.has_edge(a, c) && toggle(a, c, 1)) graph.add_edge(a, c);
    } else if (graph.degree(a) > 0) {
      const int b = graph.neighbours(a)[random.below(graph.degree(a))];
      if (toggle(a, b, -1)) graph.remove_edge(a, b);
    }
  }

  Graph graph;
  double migration;

 private:
  /// The parabola once a-b is added (sign 1) or deleted (sign -1).
  Parabola with(int a, int b, double sign) const {
    const EdgeScore score = surrogate_.score(a, b);
    const double scale = sign * work_.likelihood.power() * scale_ / EdgeScore::kSteps;
    Parabola next{parabola_.slope + scale * score.slope,
                  parabola_.curvature + scale * scale_ * score.curvature};
    for (const auto& [unit, incidence] :
         {std::pair{a, sign * surrogate_.level(b)}, std::pair{b, sign * surrogate_.level(a)}}) {
      next.slope += curves_[unit].slope * incidence;
      next.curvature += curves_[unit].curvature * incidence * (2 * incidences_[unit] + incidence);
    }
    return next;
  }

  void count(int a, int b, int sign) {
    incidences_[a] += sign * surrogate_.level(b);
    incidences_[b] += sign * surrogate_.level(a);
    edges_ += sign;
  }

  void weigh_count() {
    odds_to_add_ = work_.edge_prior.common_term(edges_);
    odds_to_keep_ = work_.edge_prior.common_term(std::max<std::int64_t>(edges_ - 1, 0));
  }

  /// The ratio is tested in two factors. The first needs no logarithm, and settles most proposals.
  bool toggle(int a, int b, int sign) {
    const Parabola next = with(a, b, sign);
    const double factor = next.best() / parabola_.best();
    const double to_add = (sign > 0 ? odds_to_add_ : odds_to_keep_) +
                          work_.edge_prior.pair_term(a, b) - proposal_.log_probability(a, b) -
                          log_of_whole(graph.degree(a) + (sign > 0 ? 1 : 0));
    if (!work_.random.accept_seldom(sign * to_add + next.at(migration * factor) - estimate()) ||
        !accept(next, migration * factor, std::log(factor)))
      return false;
    count(a, b, sign);
    weigh_count();
    return true;
  }

  /// `log_ratio` lacks only the prior of migration.
  bool accept(const Parabola& next, double m, double log_ratio) {
    const double log_prior = prior_.log_density(m);
    if (!work_.random.accept(log_ratio + log_prior - log_prior_)) return false;
    parabola_ = next;
    migration = m;
    log_prior_ = log_prior;
    return true;
  }

  Workspace& work_;
  const EdgeSurrogate& surrogate_;
  const NeighbourProposal& proposal_;
  const ScalarPrior& prior_;
  std::vector<IncidenceCurve> curves_;
  double scale_;
  std::vector<double> incidences_;
  double log_prior_, odds_to_add_ = 0, odds_to_keep_ = 0;
  std::int64_t edges_ = 0;
  Parabola parabola_;
};

}  // namespace

void RidgeRun::apply(Workspace& work, const EdgeSurrogate& surrogate,
                     const NeighbourProposal& proposal) {
  if (work.holding(kMigration)) return;
  SurrogateChain chain(work, surrogate, proposal);
  const double before = work.likelihood.total() - chain.estimate();
  for (auto steps = std::lround(length_); steps > 0; --steps) chain.step();

  const auto exchange = [&] {
    std::swap(work.state.graph, chain.graph);
    std::swap(work.state.parameters.values[kMigration][0], chain.migration);
    work.likelihood.replace_graph(work.state.parameters, work.state.graph);
  };
  const double estimate = chain.estimate();
  exchange();
  const bool accepted = work.random.accept(work.likelihood.total() - estimate - before);
  if (!tallied(tally_, work.stage, accepted)) exchange();
  if (work.stage.warming()) {
    const double longest = tuning::kMostRidgeStepsPerUnit * static_cast<double>(work.spec.units);
    length_ = std::clamp(
        length_ * std::exp(tuning::kRidgeRate * ((accepted ? 1 : 0) - tuning::kRidgeAcceptance)),
        tuning::kFewestRidgeSteps, longest);
  }
}

}  // namespace epiweave::two_component
