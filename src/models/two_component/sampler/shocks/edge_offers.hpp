#pragma once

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
};
using EdgeRound = std::vector<EdgeOffer>;

/// An adaptively scaled individual proposal (Griffin, Latuszynski and Steel 2021).
///
/// A sweep offers every edge its deletion, and every other pair an edge with some probability q,
/// which follows the pair's conditional odds: its present prior odds, times the likelihood ratio
/// that its offers met in warm-up. The Hastings ratio of an addition is 1 / q. Odds swing widely
/// from one field to the next, so q follows the mean of their square root, to a power that
/// gives a sweep a set number of offers.
class EdgeOffers {
 public:
  explicit EdgeOffers(const Spec& spec);

  /// A sweep's offers, in `batches` whose pairs do not depend on the state. Each batch takes its
  /// pairs in a fixed order or, by the toss of a coin, in the opposite one, so it is reversible.
  /// The offers of one of its rounds have no unit in common.
  std::vector<std::vector<EdgeRound>> draw(Workspace& work, std::size_t batches) const;
  /// From an offer that has been judged. Threads may call it for distinct pairs.
  void learn(const EdgeOffer& offer);

  /// From now on, offers by what it has learned. If q followed every offer at once, edges would be
  /// deleted too readily.
  void adopt(Workspace& work);

  void archive(Archive& archive) { archive(log_evidence_, learned_, power_); }

 private:
  static double log_chance(double log_root, double power, double least);
  /// By each pair's higher unit.
  std::vector<EdgeRound> draw_pairs(Workspace& work) const;

  std::vector<float> log_evidence_, learned_;  ///< By pair: the mean root of its likelihood ratio.
  double power_ = 1;
};

}  // namespace epiweave::two_component
