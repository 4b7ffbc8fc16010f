#pragma once

#include <optional>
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
  void set_later_shocks(std::vector<double> shocks) { later_shocks_ = std::move(shocks); }
  /// For a simulation: the history is that of `reported`, which must outlive this, not of the data.
  void follow(const std::vector<double>& reported) { reported_ = &reported; }
  /// The means of row `time`, given the earlier rows of `counts`. Valid until the next call. Past
  /// the fitted rows, they lack the time effect. With `--history`, rows of the data are taken from
  /// the data; and a row that a call has looked back on may change only if the next call is for
  /// that row or an earlier one.
  const std::vector<MeanParts>& means(const std::vector<double>& counts, std::size_t time);
  /// Draws the missing counts of row `time` and, past the fitted rows, first its time effect.
  /// Returns the means that they were drawn from.
  const std::vector<MeanParts>& fill_row(std::vector<double>& counts, std::size_t time,
                                         Random& random);
  /// Of the fitted rows of `counts`.
  double log_likelihood(const std::vector<double>& counts);
  /// Expected cases per case, where Rates::epidemic_time has this value.
  SparseMatrix next_generation(double epidemic_time = 1) const;

 private:
  /// What Rates::mean takes as each unit's `factor`.
  std::vector<double> factors_at(const std::vector<double>& counts, std::size_t time) const;
  /// Multiplies the means and overdispersions of row `time` by what the history makes of them.
  void apply_history(const std::vector<double>& counts, std::size_t time);
  /// Fills `by_history_`.
  void sum_history_table();
  std::span<const int> sources(std::size_t unit) const;
  double weight(std::size_t unit, std::size_t k) const {
    return spec_.weights ? weights_[spec_.weights->start(unit) + k] : 1;
  }

  const Spec& spec_;
  const TimeTerms& terms_;
  const State& state_;
  Rates rates_;
  std::vector<double> weights_, own_, later_shocks_;
  std::vector<MeanParts> means_;
  const std::vector<double>* reported_ = nullptr;
  std::optional<History> history_;
  /// For the rows of the data, each unit's sum for the mean and then that for the overdispersion.
  Grid by_history_;
};

/// The data's counts with the state's imputed ones. Held-out rows stay as they are.
std::vector<double> completed_counts(const Spec& spec, const State& state);

}  // namespace epiweave::two_component
