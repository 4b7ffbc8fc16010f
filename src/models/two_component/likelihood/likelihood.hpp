#pragma once

#include <boost/container/small_vector.hpp>
#include <functional>
#include <map>
#include <vector>

#include "kernels/kernels.hpp"
#include "models/two_component/likelihood/covariate_layer.hpp"
#include "models/two_component/likelihood/dispersion_layer.hpp"
#include "models/two_component/likelihood/shock_layer.hpp"
#include "models/two_component/likelihood/unit_dispersion.hpp"
#include "models/two_component/model/rates.hpp"

namespace epiweave::two_component {

/// One unit's part in a change to the graph.
struct UnitChange {  // NOLINT(bugprone-exception-escape): moving a small_vector never allocates.
  using Units = boost::container::small_vector<int, 2>;
  int unit = 0;
  Units added{}, removed{};
  /// Factors on those edges, and on all that the unit had. Only at 1 is the result a graph.
  double weight = 1, present_weight = 1;
  double endemic_shift = 0;  ///< Added to Rates::endemic.
  double effect_shift = 0;   ///< The change in unit_effect that this stands for.
  double fit = 0;            ///< Set by Likelihood::evaluate.
};

/// Means of the form intercept + Rates::epidemic_time * slope, with a row of each for every unit.
struct LinearMeans {
  Grid intercepts, slopes;
};

/// One chain's log-likelihood, with the sums that let a move pay only for what it changes. Sums
/// over units run in blocks of a fixed size and order, so threads never change a result. Under
/// `--prior-only` everything here is 0.
class Likelihood {
 public:
  Likelihood(const Spec& spec, const State& state);

  /// Catches up with new parameters. The graph must be the one that it knows.
  void update(const Parameters& parameters, const Graph& graph);
  /// The same, with another graph.
  void replace_graph(const Parameters& parameters, const Graph& graph);
  /// Recomputes all from the state, and so forgets the rounding of earlier changes.
  void reset(const State& state);
  /// Needs `--shocks`. Its slopes are those of the last `gradient`.
  const ShockLayer& shocks() const { return *shocks_; }
  /// The Fisher information that a typical count has about its shock. A few outbreaks would decide
  /// the mean, so this is the geometric mean of 1 + information, less 1.
  double shock_information() const;
  double shock_information(Cell cell) const;
  /// The values of the shocks, to be overwritten. `update` must follow.
  Grid& change_shocks() {
    shocks_changed_ = true;
    return shocks_->values;
  }
  /// Null if the model has no such terms. The scores are those of the last `gradient`.
  const CovariateLayer* covariates() const { return covariates_.get(); }
  const DispersionLayer* dispersion() const { return dispersion_.get(); }
  /// Whether changes to the graph leave any rounding behind.
  bool rounds() const { return !exact_sums_; }

  /// Every value and derivative here is of the likelihood to this power: 1, after warm-up.
  double power() const { return power_; }
  void set_power(double power) { power_ = power; }

  const Rates& rates() const { return rates_; }
  double total() const;
  /// Each unit's share of `total`, as `restore_fits` takes it back after a rejected update.
  const std::vector<double>& fits() const;
  void restore_fits(std::vector<double> fits) const;

  /// Sets the unit's fit after the change. Threads may call this and `commit` for distinct units,
  /// once `fits` is up to date.
  void evaluate(UnitChange& change) const;
  void commit(const UnitChange& change);
  /// Stores `base` plus the rows of the added neighbours less those of the removed.
  void add_change(const UnitChange& change, ConstRow base, Row out) const;

  /// Returns `total`, and adds its derivatives: by the parameters, and by the log of a common
  /// factor on lambda. `counts` may replace the counts, though not as lags. It skips
  /// lag_decay if that has no place in `slopes`.
  double gradient(Values& slopes, double& lambda_slope, const Grid* counts = nullptr);
  /// `update` and `gradient` at once, but quicker, since of the value only its finiteness means
  /// anything. `update` must come before all else but another of these.
  double forces(const Parameters& parameters, const Graph& graph, Values& slopes,
                double& lambda_slope);
  Grid means() const;

  /// The gain at each time in [first, last) if lambda became `lambda`; 0 at other times. This and
  /// the next take the means from `means`, if that is given.
  std::vector<double> gain_by_time(const std::vector<double>& lambda, std::size_t first,
                                   std::size_t last, const LinearMeans* means = nullptr);
  /// At `lambda`, each time's derivative by lambda and its Fisher information.
  void shape_by_time(const std::vector<double>& lambda, std::vector<double>& slope,
                     std::vector<double>& information, const LinearMeans* means = nullptr);
  /// The gain if the logarithm of every background rose by `shifts`, by time. It adds the
  /// derivatives by them to `slopes`.
  double gain_of_backgrounds(std::span<const double> shifts, std::span<double> slopes);

  // Single cells. `time` is the row, so the first mean is at 1.
  double count(std::size_t unit, std::size_t time) const {
    return counts_.get(unit, lead_ + time - 1);
  }
  /// The unit's lagged counts, as they enter the mean at `time`.
  double past(std::size_t unit, std::size_t time) const {
    return lagged_.empty() ? count(unit, time - 1) : lagged_.get(unit, time - 1);
  }
  double mean(std::size_t unit, std::size_t time) const;
  /// As Rates::mean takes it.
  double factor(Cell cell) const;
  /// The part of a mean that comes from these lagged counts of the unit and of its neighbours.
  double spread(Cell cell, double own, double neighbours) const;
  double overdispersion(Cell cell) const {
    return dispersion_ ? dispersion_->overdispersions().get(cell.unit, cell.time - 1)
                       : unit_overdispersion(cell.unit);
  }
  /// The units that `unit` exports to, with their weights.
  std::vector<std::pair<int, double>> targets(std::size_t unit, const Graph& graph) const;
  /// The weight of the count in row `time` among the lags of a later row.
  double lag_weight(std::size_t time, std::size_t later) const;
  /// Changes a count and the sums that it enters. `reset` must follow a series of these.
  void add_to_count(Cell cell, double change, const std::vector<std::pair<int, double>>& targets);

  /// A unit's rows, from the time `start` on.
  UnitCells cells(std::size_t unit, std::size_t start = 0) const;
  ConstRow own(std::size_t unit, std::size_t start = 0) const {
    return lagged_.empty() ? counts_.row(unit, lead_ - 1 + start) : lagged_.row(unit, start);
  }
  /// Calls `work(block, unit)` for every unit, on several threads if it covers many `times`.
  void for_each_unit(const std::function<void(std::size_t, std::size_t)>& work,
                     std::size_t times) const;
  /// Whether a pass over this many times of every unit is worth sharing out.
  bool threaded(std::size_t times) const;

 private:
  enum Shared : std::uint8_t { kValid, kZero, kEndemicTime, kEpidemicTime, kProposed, kSum, kRows };
  /// A pass for the forces alone refreshes each unit itself, and stores no backgrounds.
  enum class Pass : std::uint8_t { kWhole, kForces };
  static constexpr std::size_t kScratchRows = 5;

  void refresh(const Parameters* before, const Parameters& parameters, const Graph& graph,
               bool relinked, Pass next = Pass::kWhole);
  void refresh_layers(const RateChanges& changes, Pass next);
  double differentiate(Values& slopes, double& lambda_slope, const Grid* counts, Pass pass);
  /// Whether a gradient has a part for lag_decay, and for the weights' coefficients.
  bool moves_lags(const Values& slopes) const {
    return spec_.blocks[kLagDecay].is_free() && !slopes[kLagDecay].empty();
  }
  bool moves_weights() const {
    return spec_.weights && spec_.blocks[spec_.weights->block()].any_free();
  }
  ConstRow valid(std::size_t unit, std::size_t start = 0) const {
    return reported_.empty() ? shared_.row(kValid, start) : reported_.row(unit, start);
  }
  /// The background, with the shocks but not yet the covariates.
  ConstRow base_background(std::size_t unit, std::size_t start = 0) const;
  double susceptibility(Cell cell) const {
    return susceptibility_ ? susceptibility_->factor(cell) : 1;
  }
  double unit_overdispersion(std::size_t unit) const {
    return unit_dispersion_ ? unit_dispersion_->overdispersion(unit) : rates_.overdispersion;
  }
  /// Gives UnitDispersion the unit's present counts.
  void tabulate(std::size_t unit);
  void write_count(Cell cell, double value);
  void sum_lags(const std::vector<double>& weights, Grid& out) const;
  void sum_neighbours(std::size_t unit, const Graph& graph, const Grid* of, Row out) const;
  /// One unit's part of `gradient`. Returns the row by which its neighbours' counts have their
  /// effect, and the factor on it.
  std::pair<ConstRow, double> unit_slopes(std::size_t block, std::size_t unit,
                                          const UnitCells& cells, UnitSlopes& slopes);
  UnitSlopes unit_forces(std::size_t block, std::size_t unit);
  void propose_lambda(const std::vector<double>& lambda, std::size_t first, std::size_t last);
  Row scratch(std::size_t block, std::size_t k, std::size_t column = 0) {
    return scratch_.row(block * kScratchRows + k, column);
  }
  std::size_t first_unit(std::size_t block) const { return block * spec_.units / blocks_; }
  void clear_scratch(std::size_t block, std::size_t first, std::size_t length);
  /// The sum over blocks of their k-th scratch row, at times [first, last).
  std::vector<double> gather(std::size_t k, std::size_t first, std::size_t last);
  /// What turns the sum of the fits into the log-likelihood.
  CellConstant constant() const;

  const Spec& spec_;
  const Kernels& kernels_;
  const FieldKernels& field_math_;
  const Graph* graph_ = nullptr;
  std::size_t length_, lead_, blocks_;
  bool exact_sums_;
  double power_ = 1;
  Parameters parameters_;
  Rates rates_;
  std::vector<double> weights_;
  /// Rows before 0 repeat row 0. Row 1 is at column `lead_`, so it is aligned.
  Grid counts_;
  Grid lagged_, lagged_slopes_, neighbours_, shared_, scratch_;
  Grid reported_;  ///< 0 for a missing count, if there are any that are not imputed.
  /// With either of these, each unit has an endemic_time of its own: its background.
  std::unique_ptr<CovariateLayer> covariates_;
  std::unique_ptr<ShockLayer> shocks_;
  std::unique_ptr<CovariateLayer> susceptibility_;
  /// Where the overdispersion varies, one of these.
  std::unique_ptr<DispersionLayer> dispersion_;
  std::unique_ptr<UnitDispersion> unit_dispersion_;
  bool shocks_changed_ = false;
  std::map<double, double> observed_frequencies_, frequencies_;

  mutable std::vector<double> fits_;
  mutable bool fits_known_ = false;
  mutable CellConstant constant_;
  mutable double constant_at_ = -1;
};

}  // namespace epiweave::two_component
