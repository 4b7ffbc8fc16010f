#pragma once

#include "field/filter.hpp"
#include "models/two_component/model/spec.hpp"

namespace epiweave::two_component {

/// Follows the shocks through the held-out rows, which must update them though not the parameters.
///
/// One FieldFilter serves all states, at their mean parameters. That is an approximation to the
/// posterior predictive distribution, but a fair forecast: no row informs its own prediction.
class HeldOutShocks {
 public:
  /// Gives all `states` their mean background and field parameters, which the filter's shocks fit.
  HeldOutShocks(const Spec& spec, const TimeTerms& terms, std::vector<State>& states,
                Random& random);

  struct Prediction {
    double mean, overdispersion;
  };
  /// The components, with equal weights, of the mixture that predicts a held-out count.
  std::vector<Prediction> predictions(Cell cell) const;
  /// A state's counts, completed through the last row.
  const std::vector<double>& counts(std::size_t state) const { return counts_[state]; }
  /// The shocks in that row.
  const FieldFilter& filter() const { return *filter_; }

 private:
  const Spec& spec_;
  std::vector<ShockResponse> responses_;  ///< By held-out row.
  std::unique_ptr<FieldFilter> filter_;
  std::vector<std::vector<double>> counts_;
  std::vector<double> overdispersions_;  ///< [unit * states + state]
  std::vector<FieldFilter::Prediction> rows_;
  /// By held-out cell: the endemic part without shocks; and for each state, the other parts.
  std::vector<double> endemic_, epidemic_;
  /// Two sets of evenly spaced normal quantiles, paired so as to be uncorrelated.
  std::vector<std::pair<double, double>> deviates_;
};

}  // namespace epiweave::two_component
