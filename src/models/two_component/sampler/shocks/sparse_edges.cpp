// Adds and deletes single edges on the exact likelihood, for the sparse graphs that remain beside
// shocks. It is an adaptively scaled individual proposal (Griffin, Latuszynski and Steel 2021).
//
// A sweep offers every edge its deletion, and every other pair an edge with some probability q,
// which follows the pair's conditional odds: its present prior odds, times the likelihood ratio
// that warm-up's surveys saw. The Hastings ratio of an addition is 1 / q. Odds swing widely from
// one field to the next, so q follows their square root.
//
// With unit effects, each end's background makes room for what the edge brings on average, so that
// only the edge's timing is judged. That translates the background, so the Jacobian for its
// logarithm is the ratio of the old background to the new.
//
// Given the density of edges, offers with no unit in common are independent. So threads may judge
// them at once, as long as each unit meets its own in a fixed order of the pairs.

#include <cmath>
#include <numeric>

#include "base/special.hpp"
#include "models/two_component/likelihood/parallel.hpp"
#include "models/two_component/sampler/continuous/learned_information.hpp"
#include "models/two_component/sampler/graph/graph_change.hpp"

namespace epiweave::two_component {
namespace {

class SparseEdgeMove : public Move {
 public:
  explicit SparseEdgeMove(const Spec& spec)
      : Move(std::vector<std::string>{"edge_add", "edge_delete"}),
        log_evidence_(pair_count(spec.units)),
        cases_(spec.units),
        backgrounds_(spec.units) {}

  void archive(Archive& archive) override { archive(log_evidence_, surveys_, last_survey_); }
  int tuning_version() const override { return 3; }

 private:
  struct Offer {
    int low, high;
    bool adding, accepted;
    double known;      ///< The log prior and Hastings ratios of the addition.
    double threshold;  ///< The log acceptance ratio must exceed it.
  };
  using Offers = std::vector<Offer>;

  void apply(Workspace& work) override {
    // One kind alone would not keep the posterior. And edges would stand in for a young field.
    if (!enabled(0) || !enabled(1) || LearnedInformation::settling(work.stage)) return;
    const double common = common_odds(work);
    measure_units(work);
    work.likelihood.fits();
    if (surveys_ == 0 || update_due(work.stage, last_survey_, tuning::kMetricGapDivisor))
      survey(work, common);
    for (Offers& round : rounds(work.spec, draw_offers(work, common))) {
      for_each_task(round.size(), round.size() * work.spec.steps >= tuning::kFewestOfferedCells,
                    [&](std::size_t k) { judge(work, round[k]); });
      for (const Offer& offer : round) {
        if (!count(work, offer.accepted, offer.adding ? 0 : 1)) continue;
        Graph& graph = work.state.graph;
        offer.adding ? graph.add_edge(offer.low, offer.high)
                     : graph.remove_edge(offer.low, offer.high);
      }
    }
    work.sync();
  }

  /// The prior log odds that all pairs share. A density that is integrated out is drawn.
  static double common_odds(Workspace& work) {
    if (!work.edge_prior.collapsed()) return work.edge_prior.common_term(0);
    const auto edges = static_cast<double>(work.state.graph.edge_count());
    const double gaps = static_cast<double>(pair_count(work.spec.units)) - edges;
    return logit(work.random.beta(work.spec.edge_prior.a + edges, work.spec.edge_prior.b + gaps));
  }

  /// Calls `work(low, high, linked, random)` for all pairs, with threads taking a `high` each.
  template <class Work>
  static void for_each_pair(const Graph& graph, std::uint64_t seed, Work work) {
    const auto units = static_cast<std::size_t>(graph.nodes());
    for_each_task(units, units >= tuning::kFewestSplitUnits, [&](std::size_t task) {
      // Short and long rows alternate, so that any run of tasks has its share.
      const auto high = static_cast<int>(task % 2 == 0 ? task / 2 : units - 1 - task / 2);
      Random random(seed, task);
      std::vector<char> linked(high);
      for (const int low : graph.neighbours(high)) {
        if (low < high) linked[low] = 1;
      }
      for (int low = 0; low < high; ++low) work(low, high, linked[low] == 1, random);
    });
  }

  /// Moves each pair's evidence towards what it is at present. No more counts than would make an
  /// offer certain.
  void survey(const Workspace& work, double common) {
    constexpr double kMostEvidence = 30;
    last_survey_ = work.stage.step;
    const double weight = std::max(1 / ++surveys_, tuning::kPairLearningRate);
    for_each_pair(work.state.graph, 0, [&](int low, int high, bool linked, Random&) {
      std::array<UnitChange, 2> changes = linked ? deletion(low, high) : addition(low, high);
      const double seen = std::log(tuning::kEdgeOffers) + log_evidence(work, changes) / 2;
      const double most = std::fmin(-prior_odds(work, low, high, common) / 2, kMostEvidence);
      float& kept = log_evidence_[pair_index(low, high)];
      const double root = std::isnan(seen) ? 0 : std::exp(std::min(seen, most));
      kept = static_cast<float>(std::log(std::lerp(std::exp(double{kept}), root, weight)));
    });
  }

  /// By each pair's higher unit.
  std::vector<Offers> draw_offers(Workspace& work, double common) const {
    const double least = std::log(tuning::kLeastPairShare), most = std::log(tuning::kMostPairShare);
    std::vector<Offers> offers(work.spec.units);
    for_each_pair(work.state.graph, work.random(),
                  [&](int low, int high, bool linked, Random& random) {
                    const double prior = prior_odds(work, low, high, common);
                    const double log_chance =
                        std::clamp(log_evidence_[pair_index(low, high)] + prior / 2, least, most);
                    if (linked || random.accept_seldom(log_chance)) {
                      offers[high].push_back(
                          {low, high, !linked, false, prior - log_chance, -random.exponential()});
                    }
                  });
    return offers;
  }

  /// The order is that of a round-robin tournament, in which few offers wait for each other. Each
  /// goes in the round after the last one that has either of its units.
  static std::vector<Offers> rounds(const Spec& spec, const std::vector<Offers>& offers) {
    const auto day = [&](const Offer& offer) { return (offer.low + offer.high) % spec.units; };
    std::vector<std::size_t> starts(spec.units + 1);
    for (const Offers& row : offers) {
      for (const Offer& offer : row) ++starts[day(offer) + 1];
    }
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    Offers ordered(starts.back());
    for (const Offers& row : offers) {
      for (const Offer& offer : row) ordered[starts[day(offer)]++] = offer;
    }
    std::vector<Offers> all;
    std::vector<std::size_t> free_from(spec.units);
    for (const Offer& offer : ordered) {
      const std::size_t round = std::max(free_from[offer.low], free_from[offer.high]);
      free_from[offer.low] = free_from[offer.high] = round + 1;
      if (round == all.size()) all.emplace_back();
      all[round].push_back(offer);
    }
    return all;
  }

  /// Changes all but the graph, if the offer is accepted.
  void judge(Workspace& work, Offer& offer) const {
    std::array<UnitChange, 2> changes =
        offer.adding ? addition(offer.low, offer.high) : deletion(offer.low, offer.high);
    const double log_ratio = log_evidence(work, changes) + offer.known;
    offer.accepted = (offer.adding ? log_ratio : -log_ratio) > offer.threshold;
    if (!offer.accepted) return;
    for (const UnitChange& change : changes) {
      work.likelihood.commit(change);
      if (change.effect_shift != 0)
        work.state.parameters.values[kUnitEffect][change.unit] += change.effect_shift;
    }
  }

  void measure_units(const Workspace& work) {
    if (work.spec.prior_only) return;
    const auto dot = work.spec.kernels->dot;
    work.likelihood.for_each_unit(
        [&](auto, std::size_t i) {
          const UnitCells cells = work.likelihood.cells(i);
          cases_[i] = dot(cells.own, cells.valid, cells.length);
          backgrounds_[i] = dot(cells.endemic_time, cells.valid, cells.length);
        },
        work.spec.steps);
  }

  static double prior_odds(const Workspace& work, int low, int high, double common) {
    return common + work.edge_prior.pair_term(low, high);
  }

  /// Completes an addition or a deletion, and returns the log odds that the edge is there, less
  /// those of its prior.
  double log_evidence(const Workspace& work, std::array<UnitChange, 2>& changes) const {
    const double gained = gain(work, changes[0]) + gain(work, changes[1]);
    return changes[0].added.empty() ? -gained : gained;
  }

  /// Completes one end's change, and returns its part of the log acceptance ratio.
  double gain(const Workspace& work, UnitChange& change) const {
    if (work.spec.prior_only) return 0;
    const Likelihood& likelihood = work.likelihood;
    const Parameters& parameters = work.state.parameters;
    double log_ratio = 0;
    if (work.spec.has(kUnitEffect)) {
      const double cases =
          change.added.empty() ? -cases_[change.removed[0]] : cases_[change.added[0]];
      change.endemic_shift =
          -likelihood.rates().direct(change.unit) * cases / backgrounds_[change.unit];
      const double relative = change.endemic_shift / likelihood.rates().endemic[change.unit];
      if (!(relative > -1)) return kImpossible;
      const double shift = change.effect_shift = std::log1p(relative);
      const double midway = parameters.values[kUnitEffect][change.unit] + shift / 2;
      log_ratio = -shift * (1 + midway / std::pow(parameters.scalar(kUnitSd), 2));
    }
    const double before = likelihood.fits()[change.unit];
    likelihood.evaluate(change);
    return log_ratio + likelihood.power() * (change.fit - before);
  }

  std::vector<float>
      log_evidence_;  ///< By pair: an offer's chance over the root of its prior odds.
  double surveys_ = 0;
  std::size_t last_survey_ = 0;
  std::vector<double> cases_, backgrounds_;  ///< Sums over time, of lagged counts and of factors.
};

}  // namespace

MovePointer sparse_edge_move(const Spec& spec) {
  return spec.infer_graph ? std::make_unique<SparseEdgeMove>(spec) : nullptr;
}

}  // namespace epiweave::two_component
