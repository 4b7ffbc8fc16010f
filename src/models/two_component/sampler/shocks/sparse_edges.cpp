// Adds and deletes single edges on the exact likelihood, for the sparse graphs that remain beside
// shocks. It is an adaptively scaled individual proposal (Griffin, Latuszynski and Steel 2021).
//
// A sweep offers every edge its deletion, and every other pair an edge with some probability q,
// which is in proportion to the pair's posterior odds as warm-up saw them. The Hastings ratio of an
// addition is 1 / q.
//
// With unit effects, each end's background makes room for what the edge brings on average, so that
// only the edge's timing is judged. That translates the background, so the Jacobian for its
// logarithm is the ratio of the old background to the new.

#include <cmath>

#include "models/two_component/sampler/continuous/learned_information.hpp"
#include "models/two_component/sampler/graph/graph_change.hpp"

namespace epiweave::two_component {
namespace {

class SparseEdgeMove : public Move {
 public:
  explicit SparseEdgeMove(const Spec& spec)
      : Move(std::vector<std::string>{"edge_add", "edge_delete"}),
        evidence_(pair_count(spec.units), kUnseen),
        cases_(spec.units),
        backgrounds_(spec.units) {}

  void archive(Archive& archive) override { archive(evidence_, last_survey_); }

 private:
  static constexpr float kUnseen = 1e9;

  void apply(Workspace& work) override {
    // One kind alone would not keep the posterior. And edges would stand in for a young field.
    if (!enabled(0) || !enabled(1) || LearnedInformation::settling(work.stage)) return;
    const bool survey = work.stage.warming() &&
                        work.stage.step > last_survey_ + last_survey_ / tuning::kMetricGapDivisor;
    if (survey) last_survey_ = work.stage.step;
    const double least = std::log(survey ? tuning::kSurveyedPairShare : tuning::kLeastPairShare);
    const double most = std::log(tuning::kMostPairShare), keen = std::log(tuning::kEdgeOffers);
    measure_units(work);
    Graph& graph = work.state.graph;
    std::size_t edges = graph.edge_count(), pair = 0;
    for (int high = 1; high < graph.nodes(); ++high) {
      std::vector<char> linked(high);
      for (const int low : graph.neighbours(high)) {
        if (low < high) linked[low] = 1;
      }
      for (int low = 0; low < high; ++low, ++pair) {
        const double pair_term = work.edge_prior.pair_term(low, high);
        const double log_offer = std::clamp(keen + pair_term + evidence_[pair], least, most);
        const bool adding = linked[low] == 0;
        if (adding && !work.random.accept_seldom(log_offer)) continue;
        std::array<UnitChange, 2> changes = adding ? addition(low, high) : deletion(low, high);
        const double sign = adding ? 1 : -1;
        const double log_odds = work.edge_prior.log_odds(low, high, edges - (adding ? 0 : 1)) +
                                sign * (gain(work, changes[0]) + gain(work, changes[1]));
        if (work.stage.warming()) learn(evidence_[pair], log_odds, pair_term);
        if (!count(work, work.random.accept(sign * (log_odds - log_offer)), adding ? 0 : 1))
          continue;
        for (const UnitChange& change : changes) {
          work.likelihood.commit(change);
          if (change.effect_shift != 0)
            work.state.parameters.values[kUnitEffect][change.unit] += change.effect_shift;
        }
        adding ? graph.add_edge(low, high) : graph.remove_edge(low, high);
        edges = adding ? edges + 1 : edges - 1;
      }
    }
    work.sync();
  }

  void measure_units(const Workspace& work) {
    const auto dot = work.spec.kernels->dot;
    for (std::size_t i = 0; i < work.spec.units && !work.spec.prior_only; ++i) {
      const UnitCells cells = work.likelihood.cells(i);
      cases_[i] = dot(cells.own, cells.valid, cells.length);
      backgrounds_[i] = dot(cells.endemic_time, cells.valid, cells.length);
    }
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

  /// Keeps the log of a running mean of the posterior odds, apart from the pair's prior term. Odds
  /// are capped, so that an edge that has gone is soon forgotten.
  static void learn(float& evidence, double log_odds, double pair_term) {
    if (std::isnan(log_odds)) return;
    const double seen = std::clamp(log_odds, -30.0, 1.0) - pair_term;
    const double before = evidence == kUnseen ? seen : evidence, top = std::max(seen, before);
    const double weight = tuning::kPairLearningRate;
    evidence = static_cast<float>(
        top + std::log(weight * std::exp(seen - top) + (1 - weight) * std::exp(before - top)));
  }

  std::vector<float> evidence_;
  std::size_t last_survey_ = 0;
  std::vector<double> cases_, backgrounds_;  ///< Sums over time, of lagged counts and of factors.
};

}  // namespace

MovePointer sparse_edge_move(const Spec& spec) {
  return spec.infer_graph ? std::make_unique<SparseEdgeMove>(spec) : nullptr;
}

}  // namespace epiweave::two_component
