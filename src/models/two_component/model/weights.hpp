#pragma once

#include <span>
#include <vector>

#include "graph/graph.hpp"
#include "models/two_component/model/design.hpp"
#include "models/two_component/model/state.hpp"

namespace epiweave::two_component {

/// Directed weights that are given, or smooth in a few coefficients. They are listed target by
/// target, in the order of each target's sources.
class Weights {
 public:
  /// The thesis's continuous variant (7.3): logistic in `design`, between all units.
  Weights(std::size_t units, Design design);
  /// The power law of Meyer and Held (2014): a source shares its cases out in proportion to
  /// hops^-decay, up to `max_order` hops. Its weights sum to the mean degree of the graph, so
  /// migration keeps its scale.
  Weights(const Graph& graph, int max_order);
  /// Given weights, by [from * units + to]. Those above 0 are scaled to a mean of 1, which makes
  /// equal ones a graph; with `shares`, after each source's were divided by their sum.
  Weights(std::size_t units, const std::vector<double>& given, bool shares);

  bool given() const { return !given_.empty(); }
  /// Given weights have none of its coefficients.
  Block block() const { return design_.labels.empty() ? kPowerLawDecay : kWeightCoefficient; }
  const Design& design() const { return design_; }
  std::size_t size() const { return sources_.size(); }
  /// Where the weights of `target` start.
  std::size_t start(std::size_t target) const { return starts_[target]; }
  /// In increasing order. If j is a source of i, then i is a source of j.
  std::span<const int> sources(std::size_t target) const {
    return {sources_.data() + starts_[target], starts_[target + 1] - starts_[target]};
  }

  std::vector<double> values(const Parameters& parameters) const;
  /// Takes the derivatives by the weights back to their coefficients.
  void add_slopes(const std::vector<double>& values, std::vector<double> by_weight,
                  Values& slopes) const;

 private:
  std::vector<std::size_t> starts_{0};
  std::vector<int> sources_;
  Design design_;
  std::vector<double> given_;
  std::vector<int> hops_;
  std::vector<double> log_hops_;  ///< By number of hops.
  double total_ = 0;
};

}  // namespace epiweave::two_component
