#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "kernels/kernels.hpp"
#include "models/common/prior.hpp"
#include "models/two_component/model/calendar_terms.hpp"
#include "models/two_component/model/data.hpp"
#include "models/two_component/model/design.hpp"
#include "models/two_component/model/history.hpp"
#include "models/two_component/model/incidence.hpp"
#include "models/two_component/model/settings.hpp"
#include "models/two_component/model/shock_basis.hpp"
#include "models/two_component/model/state.hpp"
#include "models/two_component/model/weights.hpp"

namespace epiweave::two_component {

struct BlockSpec {
  std::string name;
  std::size_t size = 0;
  std::string dimension;  ///< Empty for a scalar.
  std::vector<std::string> labels;
  std::vector<ScalarPrior> priors;  ///< None for effects, which are Normal(0, their sd).
  std::vector<std::optional<double>> fixed;

  bool is_free(std::size_t k = 0) const { return k < size && !fixed[k]; }
  bool any_free() const;
};

/// The two numbers of a Gamma(shape, rate) or a Beta(a, b) prior.
struct Conjugate {
  double a = 1, b = 1;
};

/// The designs of the blocks that vary with time, at t = 1..steps.
struct TimeTerms {
  std::size_t steps = 0;
  Design gamma, trend, covariates, epidemic_season, cells;
  Design offsets, epidemic_cells;  ///< By unit and time, as `cells` is.
  CalendarTerms calendar;
};

struct Cell {
  std::size_t time, unit;
};

/// The posterior that settings and data define: its parts, priors and fixed values.
struct Spec {
  Spec(const Settings& settings, Data given);

  TimeTerms time_terms(std::size_t through) const;
  bool has(Block block) const { return blocks[block].size > 0; }
  /// Whether the units act on each other at all.
  bool linked() const { return has(kMigration) || has(kEdgeWeight) || weights.has_value(); }
  /// Whether the overdispersion differs from count to count.
  bool dispersion_varies() const { return has(kDispersionEffect) || has(kDispersionHistory); }
  /// At a typical incidence. ShockResponse::scaled takes it to a row, by `shock_scale`.
  ShockResponse shock_response(const Parameters& parameters) const;
  /// The factor of `--incidence-scaling`, with `time` and `counts` as for RecentIncidence::at.
  double shock_scale(const Parameters& parameters, std::size_t time,
                     std::span<const double> counts = {}) const;
  /// That at t = 1..steps.
  std::vector<double> shock_scales(const Parameters& parameters) const;
  bool changepoints_vary() const { return !fixed_changepoints; }
  bool segment_count_varies() const { return !fixed_changepoints && !fixed_levels; }

  Settings chosen;  ///< As given. The fields below say what follows from them for these data.
  Data data;
  std::size_t units = 0;
  std::size_t steps = 0;  ///< T, without the held-out rows.
  std::size_t holdout = 0;
  std::vector<Cell> missing;  ///< Those to impute: among the fitted rows, and none with `history`.
  double period = 52;
  int endemic_harmonics = 1, epidemic_harmonics = 0;
  std::vector<double> offsets;  ///< Population, or the mean of `--offsets`, over its mean.
  /// The weight of each lag is in proportion to lag_decay to this power.
  std::vector<double> lag_exponents;
  std::vector<double> serial_interval;  ///< If not empty, the weights themselves.
  TimeTerms terms;
  Design unit_covariates, import_covariates, edge_covariates;
  /// With `--size-scaling`, the centred logarithm of `offsets`, unless those are all alike.
  Design log_size;
  /// With `--incidence-scaling`, shocks and several units.
  std::optional<RecentIncidence> incidence;

  bool infer_graph = false;
  std::optional<Weights> weights;            ///< In place of a graph's 0 and 1.
  std::shared_ptr<const ShockBasis> shocks;  ///< Null without `--shocks`.
  std::string distance_unit;                 ///< That of regional_range.
  /// Null without `--history`. With it, lambda is fixed at 0 and the units have no links.
  std::shared_ptr<const HistoryTable> history;

  std::array<BlockSpec, kBlocks> blocks;
  Conjugate lambda_prior, edge_prior;
  double changepoint_mean = 2;
  std::optional<std::vector<std::size_t>> fixed_changepoints;
  std::optional<std::vector<double>> fixed_levels;
  std::optional<double> fixed_density;

  bool prior_only = false;
  bool published = false;
  bool two_stage = false;
  bool hold_last_lambda = false;
  std::size_t temperatures = 1;
  std::optional<double> lowest_power;
  Precision precision = Precision::kSingle;
  const Kernels* kernels = nullptr;
  std::string kernel_target;

 private:
  std::vector<double> powers(std::vector<double> logarithms, double power) const;
};

/// Fills in the blocks, the priors and the fixed values, from `--prior` and `--fix`.
void declare_parameters(Spec& spec, const Settings& settings);

}  // namespace epiweave::two_component
