#pragma once

#include <array>
#include <span>
#include <vector>

#include "models/two_component/sampler/workspace.hpp"

namespace epiweave::two_component {

struct EdgeOffer {
  int low = 0, high = 0;
  bool adding = false;
  double prior = 0, log_chance = 0;  ///< The edge's log prior odds, and of offering it.
  double slack = 0;                  ///< The log acceptance ratio must exceed minus this.
  double evidence = 0;  ///< Once judged: the log odds of the edge, less those of its prior.
  bool accepted = false;

  std::array<int, 2> units() const { return {low, high}; }
};
using EdgeRound = std::vector<EdgeOffer>;

/// To move the far end of an edge of `centre`.
struct RewireOffer {
  int centre = 0, from = 0, to = 0;
  double threshold = 0;  ///< Which the gain must exceed.
  bool accepted = false;

  std::array<int, 3> units() const { return {centre, from, to}; }
};
using RewireRound = std::vector<RewireOffer>;

/// An adaptively scaled individual proposal (Griffin, Latuszynski and Steel 2021).
///
/// A sweep offers every edge its deletion, and every other pair an edge with some probability q,
/// which follows its present prior odds and the evidence that its offers met in warm-up, scaled to
/// give a sweep a set number of offers. The Hastings ratio of an addition is 1 / q.
///
/// Evidence swings from one field to the next, and an edge that comes meets more than before, by
/// about its variance. The edge then stays for a time in proportion to 1 / q, so too low a q costs
/// far more than too high a one. So q rises with that variance. Most pairs have had only a few
/// offers, and borrow it from the other pairs of their two units.
class EdgeOffers {
 public:
  explicit EdgeOffers(const Spec& spec);

  /// A sweep's offers, in `batches` whose pairs do not depend on the state. Each batch takes its
  /// pairs in a fixed order or, by the toss of a coin, in the opposite one, so it is reversible.
  /// The offers of one of its rounds have no unit in common.
  std::vector<std::vector<EdgeRound>> draw(Workspace& work, std::size_t batches) const;
  /// A reversible pass over `graph`, likewise in rounds. Half the units are centres, at random.
  /// Each may offer to move one of its edges among the other half, to a pair drawn by a power of q.
  /// So no offer changes what another could be. They are for edges that weigh heavily on their
  /// centre. `common` is from EdgePrior::draw_common_term.
  std::vector<RewireRound> draw_rewires(Workspace& work, const Graph& graph, double common) const;
  /// Without, it keeps only what it has adopted, which is a quarter of its state.
  void set_learning(bool learning);
  /// From an offer that has been judged. Threads may call it for distinct pairs.
  void learn(const EdgeOffer& offer);

  /// From now on, offers by what it has learned. If q followed every offer at once, edges would be
  /// deleted too readily.
  void adopt(Workspace& work);

  void archive(Archive& archive) { archive(scores_, seen_, log_factor_, sensitivities_); }

 private:
  /// The log likelihood ratios that a pair's offers met. Older ones weigh less.
  struct Evidence {
    float weight = 0, mean = 0, variance = 0;

    /// Half the log ratio that q allows for, with a margin for its error, given the variance that
    /// is `expected` of the pair.
    double score(double expected) const;
    /// The variance's degrees of freedom.
    double freedom() const;
    void archive(Archive& archive) { archive(weight, mean, variance); }
  };

  /// Each end adds its sensitivity times the other end's size.
  double expected_variance(const std::vector<double>& sensitivity, std::size_t low,
                           std::size_t high) const {
    return sensitivity[low] * sizes_[high] + sensitivity[high] * sizes_[low];
  }
  /// By unit, fitted by expectation-maximisation.
  std::vector<double> sensitivities() const;
  /// By each pair's higher unit.
  std::vector<EdgeRound> draw_pairs(Workspace& work) const;
  double log_chance(std::size_t pair, double prior, double least) const;

  std::vector<double> sizes_;          ///< By unit: its typical count, to the power 1.5.
  std::vector<double> sensitivities_;  ///< As adopted.
  std::vector<float> scores_;          ///< By pair, as adopted.
  std::vector<Evidence> seen_;
  double log_factor_ = 0;
};

}  // namespace epiweave::two_component
