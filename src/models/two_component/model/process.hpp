#pragma once

#include <vector>

#include "graph/perron.hpp"
#include "mcmc/random.hpp"
#include "models/two_component/model/rates.hpp"

namespace epiweave::two_component {

/// The model at one state, run forward a row at a time in double precision: for simulating,
/// forecasting and checking. It shares no sum with the sampler's Likelihood, so each tests the
/// other.
class Process {
 public:
  Process(const Spec& spec, const TimeTerms& terms, const State& state);

  const Rates& rates() const { return rates_; }
  /// Sets the field's value in each unit, for rows past the fitted ones.
  void set_later_shocks(std::vector<double> shocks);
  /// The means of row `time`, given the earlier rows of `counts`. Valid until the next call.
  const std::vector<MeanParts>& means(const std::vector<double>& counts, std::size_t time);
  double draw_count(const MeanParts& mean, Random& random) const {
    return random.negative_binomial(mean.total(), rates_.overdispersion);
  }
  /// Draws the missing counts of row `time`, and returns the means that they were drawn from.
  const std::vector<MeanParts>& fill_row(std::vector<double>& counts, std::size_t time,
                                         Random& random);
  /// Of the fitted rows of `counts`.
  double log_likelihood(const std::vector<double>& counts);
  /// Expected cases per case, where Rates::epidemic_time has this value.
  SparseMatrix next_generation(double epidemic_time = 1) const;

 private:
  /// What Rates::mean takes as each unit's `factor`.
  std::vector<double> factors_at(std::size_t time) const;
  std::span<const int> sources(std::size_t unit) const;
  double weight(std::size_t unit, std::size_t k) const {
    return spec_.weights ? weights_[spec_.weights->start(unit) + k] : 1;
  }

  const Spec& spec_;
  const TimeTerms& terms_;
  const State& state_;
  Rates rates_;
  std::vector<double> weights_, own_, later_factors_;
  std::vector<MeanParts> means_;
};

/// The data's counts with the state's imputed ones. Held-out rows stay as they are.
std::vector<double> completed_counts(const Spec& spec, const State& state);

}  // namespace epiweave::two_component
