// The model's parameters with their default priors, and what --prior and --fix do to them.

#include <algorithm>
#include <cmath>

#include "base/error.hpp"
#include "base/text.hpp"
#include "models/two_component/model/spec.hpp"

namespace epiweave::two_component {
namespace {

struct BlockRow {
  Block block;
  std::string name;
  std::string needs;  ///< What puts it in the model.
  bool present;
  std::optional<Prior> prior{};  ///< None for effects.
  double low = -kNoLimit, high = kNoLimit;
  std::string dimension{};
  std::vector<std::string> labels{};
};

/// Beside shocks the graph is sparse: a unit has one edge, on average.
Prior density_prior(const Spec& spec) {
  return Prior::beta(1, spec.shocks ? static_cast<double>(spec.units) : 1);
}

/// Beside a history the harmonics act on the growth from row to row, and so add up in a forecast.
/// Less than two seasons cannot tell them from a passing trend.
Prior gamma_prior(const Spec& spec) {
  const double seasons = static_cast<double>(spec.steps) / spec.period;
  return Prior::normal(0, spec.history ? std::min(seasons, 2.0) / 4 : 3);
}

/// Where cases are rare, a unit's overdispersion and its shocks explain the same few outbreaks, and
/// chains cross slowly between the two. The threshold decides which model a stored result has, so
/// it must not change.
bool can_learn_dispersions(const Spec& spec, const Settings& settings) {
  constexpr double kLeastMeanCount = 0.25;
  double cases = 0, reports = 0;
  for (const double count : std::span(spec.data.counts).first((spec.steps + 1) * spec.units)) {
    if (std::isnan(count)) continue;
    cases += count;
    reports += 1;
  }
  return !spec.history && !settings.fixed.contains("overdispersion") &&
         cases >= kLeastMeanCount * reports;
}

std::vector<BlockRow> block_rows(const Spec& spec, const Settings& settings) {
  const bool logistic = spec.weights && spec.weights->block() == kWeightCoefficient;
  const bool linked = spec.units > 1 && settings.graph != Settings::Graph::kNone && !spec.history;
  const bool negbin = settings.family == CountFamily::kNegbin;
  const bool dispersed =
      spec.units > 1 &&
      (settings.unit_overdispersion ||
       (settings.auto_unit_overdispersion && negbin && can_learn_dispersions(spec, settings)));
  const bool common = spec.units > 1 && spec.history;
  const Design past{spec.history ? spec.history->labels : std::vector<std::string>(), {}};
  const bool endemic = spec.units > 1 && settings.unit_effects;
  const bool epidemic = spec.units > 1 && settings.epidemic_unit_effects;
  const bool imported = linked && settings.import_unit_effects;
  const bool hierarchical = settings.hierarchical_lambda;
  const bool edge_terms = !spec.edge_covariates.labels.empty();
  const auto coefficients = [](Block block, const std::string& name, const std::string& needs,
                               const Prior& prior, const Design& design) {
    const std::string dimension = block == kGamma ? "coefficient" : name + "_term";
    return BlockRow{block,     name,     needs,     !design.labels.empty(), prior,
                    -kNoLimit, kNoLimit, dimension, design.labels};
  };
  const auto effects = [&](Block block, const std::string& name, bool present) {
    return BlockRow{block,     name,     "",     present,        std::nullopt,
                    -kNoLimit, kNoLimit, "unit", spec.data.units};
  };
  const bool shocks = settings.shocks, local = shocks && spec.units > 1;
  const bool regional = shocks && !spec.shocks->modes.wavenumbers.empty();
  const std::string near = "--shocks, and coordinates or --borders";
  const bool sized = !spec.log_size.labels.empty();
  const Prior spread = Prior::normal(0, 1);
  // Inferred edges with next to no weight would come and go by the hundred, and stand in together
  // for any misfit of the background.
  const Prior weight = spec.infer_graph ? Prior::lognormal(std::log(0.1), 0.2) : Prior::gamma(1, 5);
  // A whole country's counts outweigh any tail, so the default prior also has a lower end.
  const bool own_weight =
      settings.priors.contains("edge_weight") || settings.fixed.contains("edge_weight");
  const double least_weight = spec.infer_graph && !own_weight ? 0.05 : 0;
  return {
      coefficients(kGamma, "gamma", "", gamma_prior(spec), spec.terms.gamma),
      {kTrend, "trend", "--trend", settings.trend, Prior::normal(0, 0.2)},
      coefficients(kTimeCoefficient, "time_coefficient", "--time-covariates", Prior::normal(0, 1),
                   spec.terms.covariates),
      coefficients(kUnitCoefficient, "unit_coefficient", "--unit-covariates", Prior::normal(0, 1),
                   spec.unit_covariates),
      coefficients(kCellCoefficient, "cell_coefficient", "--covariates", Prior::normal(0, 1),
                   spec.terms.cells),
      coefficients(kEpidemicSeason, "epidemic_season", "--epidemic-harmonics",
                   Prior::normal(0, 0.5), spec.terms.epidemic_season),
      coefficients(kImportCoefficient, "import_coefficient", "--import-covariates",
                   Prior::normal(0, 1), spec.import_covariates),
      coefficients(kEpidemicCoefficient, "epidemic_coefficient", "--epidemic-covariates",
                   Prior::normal(0, 1), spec.terms.epidemic_cells),
      coefficients(kHistoryCoefficient, "history_coefficient", "--history", Prior::normal(0, 0.5),
                   past),
      coefficients(kCalendarCoefficient, "calendar_coefficient",
                   "--weekday-effects, --holidays or --calendar-effects", Prior::normal(0, 1),
                   spec.terms.calendar.days),
      // Estimated spreads are 0.05 to 0.16 in German and Hungarian data, and hard to tell from
      // time_sd where the years are few.
      coefficients(kWeekEffect, "week_effect", "--calendar-effects", Prior::normal(0, 0.1),
                   spec.terms.calendar.weeks),
      coefficients(kDispersionHistory, "dispersion_history", "--history and --family negbin",
                   Prior::normal(0, 1), negbin ? past : Design{}),
      coefficients(kDispersionCalendar, "dispersion_calendar",
                   "--history, --family negbin and a calendar_coefficient", Prior::normal(0, 1),
                   negbin && spec.history ? spec.terms.calendar.days : Design{}),
      {kMigration, "migration", shocks ? "no --shocks, which have edge_weight in its place" : "",
       linked && !logistic && !shocks, Prior::beta(1, 1), 0, 1},
      {kEdgeWeight, "edge_weight", shocks ? "" : "--shocks", linked && !logistic && shocks, weight,
       least_weight},
      {kOverdispersion, "overdispersion", "--family negbin", negbin, Prior::gamma(1, 1), 0},
      {kLagDecay, "lag_decay", "--lags above 1, and no --serial-interval",
       spec.lag_exponents.size() > 1 && spec.serial_interval.empty(), Prior::beta(1, 1), 0, 1},
      coefficients(kWeightCoefficient, "weight_coefficient", "--weights logistic",
                   Prior::normal(0, 1), logistic ? spec.weights->design() : Design{}),
      {kPowerLawDecay, "power_law_decay", "--weights power-law and --graph FILE",
       spec.weights && !logistic && !spec.weights->given(), Prior::gamma(2, 1), 0},
      {kUnitSd, "unit_sd", "--unit-effects", endemic, Prior::normal(0, 1), 0},
      {kEpidemicSd, "epidemic_sd", "--epidemic-unit-effects", epidemic, Prior::normal(0, 0.5), 0},
      {kImportSd, "import_sd", "--import-unit-effects", imported, Prior::normal(0, 1), 0},
      {kDispersionSd, "dispersion_sd", "--unit-overdispersion", dispersed, Prior::normal(0, 1), 0},
      {kTimeSd, "time_sd", "--history and several units", common, Prior::normal(0, 0.5), 0},
      {kLambdaMean, "lambda_mean", "--hierarchical-lambda",
       hierarchical || settings.hierarchical_lambda_mean, Prior::gamma(2, 4), 0},
      {kLambdaShape, "lambda_shape", "--hierarchical-lambda", hierarchical, Prior::gamma(2, 0.2),
       0},
      {kEdgeDensity, "edge_density", "", edge_terms, density_prior(spec), 0, 1},
      coefficients(kEdgeCoefficient, "edge_coefficient", "--edge-covariates and an inferred graph",
                   Prior::normal(0, 2), spec.edge_covariates),
      {kSteadyShare, "steady_share", "--shocks", local, Prior::uniform(0, 0.9), 0, 0.99},
      // Units made of independent parts of one size would have the power -0.5.
      {kShockPower, "shock_power", "--size-scaling, populations and --shocks", sized && shocks,
       Prior::normal(0, 0.25)},
      {kIncidencePower, "incidence_power", "--incidence-scaling and --shocks",
       spec.incidence.has_value(), Prior::normal(0, 0.25)},
      {kNationalSd, "national_sd", "--shocks", shocks, spread, 0},
      {kNationalDrift, "national_drift", "--shocks", shocks, spread, 0},
      {kRegionalSd, "regional_sd", near, regional, spread, 0},
      {kRegionalDrift, "regional_drift", near, regional, spread, 0},
      {kLocalSd, "local_sd", "--shocks", local, spread, 0},
      {kLocalDrift, "local_drift", "--shocks", local, spread, 0},
      {kNationalPersistence, "national_persistence", "--shocks", shocks, Prior::beta(2, 2), 0, 1},
      // With no persistence, the local part would be overdispersion over again.
      {kShockPersistence, "shock_persistence", "--shocks", local, Prior::uniform(0.25, 0.9), 0, 1},
      {kDriftPersistence, "drift_persistence", "--shocks", local, Prior::uniform(0.9, 1), 0, 1},
      {kRegionalRange, "regional_range", near, regional,
       Prior::lognormal(regional ? std::log(3 * spec.shocks->modes.spacing) : 0, 0.7), 0},
      effects(kUnitEffect, "unit_effect", endemic),
      effects(kEpidemicEffect, "epidemic_effect", epidemic),
      effects(kImportEffect, "import_effect", imported),
      effects(kDispersionEffect, "dispersion_effect", dispersed),
      {kTimeEffect,
       "time_effect",
       "",
       common,
       std::nullopt,
       -kNoLimit,
       kNoLimit,
       "time",
       {&spec.data.times[1], &spec.data.times[spec.steps] + 1}},
  };
}

/// The values of `--prior` and `--fix`.
class Overrides {
 public:
  Overrides(const Settings& settings, const std::vector<std::string>& names)
      : priors_(settings.priors), fixed_(settings.fixed) {
    for (const auto& prior : priors_) check_name("prior", prior.first, names);
    for (const auto& fixed : fixed_) check_name("fix", fixed.first, names);
  }

  BlockSpec block(const BlockRow& row) const {
    if (!row.present) {
      // A prior for an absent part is harmless, and lets one config serve several models.
      if (!row.needs.empty() && fixed_.contains(row.name)) {
        reject_setting("fix", fmt::format("{} is in the model only with {}", row.name, row.needs));
      }
      return {row.name, 0, "", {}, {}, {}};
    }
    const std::size_t size = row.dimension.empty() ? 1 : row.labels.size();
    BlockSpec block{row.name, size, row.dimension, row.labels, {}, {}};
    block.fixed.resize(size);
    if (row.prior) block.priors.assign(size, prior(row.name, *row.prior, row));
    if (const auto values = fixed(row.name, row.low, row.high)) {
      if (values->size() != size) {
        reject_setting("fix", fmt::format("{} takes {} value{}, not {}", row.name, size,
                                          size == 1 ? "" : "s (" + join(row.labels, ", ") + ")",
                                          values->size()));
      }
      block.fixed.assign(values->begin(), values->end());
    }
    return block;
  }

  ScalarPrior prior(const std::string& name, const Prior& fallback, const BlockRow& row) const {
    try {
      return {priors_.contains(name) ? priors_.at(name) : fallback, fallback, row.low, row.high};
    } catch (const std::invalid_argument& error) {
      reject_setting("prior", fmt::format("{}: {}", name, error.what()));
    }
  }

  /// The numbers of a prior that must belong to one `family`.
  std::vector<double> numbers(const std::string& name, const std::string& family,
                              std::vector<double> fallback) const {
    if (!priors_.contains(name)) return fallback;
    const Prior& prior = priors_.at(name);
    const std::vector<double>& values = prior.arguments;
    if ((!prior.family.empty() && prior.family != family) || values.size() != fallback.size() ||
        std::ranges::min(values) <= 0) {
      reject_setting("prior",
                     fmt::format("{}: '{}' is not {}({}) with numbers above 0", name,
                                 prior_text(prior), family, fallback.size() == 1 ? "mean" : "a,b"));
    }
    return values;
  }

  std::optional<std::vector<double>> fixed(const std::string& name, double low, double high) const {
    if (!fixed_.contains(name)) return std::nullopt;
    const std::vector<double>& values = fixed_.at(name);
    if (values.empty() && name != "changepoints") reject_setting("fix", name + " needs a value");
    const auto is = [&](std::string_view part) {
      return name.starts_with(part) || name.ends_with(part);
    };
    const bool may_be_zero =
        name == "lambda" ||
        std::ranges::any_of(
            std::array{"migration", "overdispersion", "edge_weight", "steady_share", "national_sd",
                       "regional_sd", "local_sd", "_drift", "_persistence"},
            is);
    for (const double value : values) {
      if (value < low || value > high) {
        reject_setting("fix", fmt::format("{} = {} is {}", name, value,
                                          value < low ? fmt::format("below {}", low)
                                                      : fmt::format("above {}", high)));
      }
      if (value == 0 && low == 0 && !may_be_zero) reject_setting("fix", name + " must be above 0");
    }
    return values;
  }

 private:
  const Priors& priors_;
  const FixedValues& fixed_;
};

void declare_lambda(Spec& spec, const Overrides& overrides) {
  const std::vector<double> gamma = overrides.numbers("lambda", "gamma", {1, 1});
  spec.lambda_prior = {gamma[0], gamma[1]};
  spec.changepoint_mean = overrides.numbers("n_changepoints", "poisson",
                                            overrides.numbers("changepoints", "poisson", {2}))[0];
  if (overrides.fixed("n_changepoints", 0, kNoLimit)) {
    reject_setting("fix", "n_changepoints follows from changepoints=C1,C2,... or lambda=L1,L2,...");
  }
  if (const auto places = overrides.fixed("changepoints", 1, static_cast<double>(spec.steps) - 1)) {
    std::vector<std::size_t> whole;
    for (const double place : *places) {
      if (place != std::floor(place) ||
          (!whole.empty() && place <= static_cast<double>(whole.back()))) {
        reject_setting("fix", "changepoints must be whole row numbers in increasing order");
      }
      whole.push_back(static_cast<std::size_t>(place));
    }
    spec.fixed_changepoints = whole;
  }
  spec.fixed_levels = spec.history ? std::vector{0.0} : overrides.fixed("lambda", 0, kNoLimit);
  if (!spec.fixed_levels) return;
  std::vector<double>& levels = *spec.fixed_levels;
  if (spec.fixed_changepoints && levels.size() != spec.fixed_changepoints->size() + 1) {
    reject_setting("fix", fmt::format("{} change points make {} segments, but lambda has {} values",
                                      spec.fixed_changepoints->size(),
                                      spec.fixed_changepoints->size() + 1, levels.size()));
  }
  if (levels.size() > spec.steps)
    reject_setting("fix", "lambda has more values than there are steps");
  if (levels.size() == 1) spec.fixed_changepoints.emplace();
}

}  // namespace

void declare_parameters(Spec& spec, const Settings& settings) {
  const std::vector<BlockRow> rows = block_rows(spec, settings);
  std::vector<std::string> names{"lambda", "changepoints", "n_changepoints", "gamma[0]",
                                 "weight_coefficient[0]"};
  for (const BlockRow& row : rows) {
    if (row.prior) names.push_back(row.name);
  }
  const Overrides overrides(settings, names);
  for (const BlockRow& row : rows) spec.blocks[row.block] = overrides.block(row);

  // An intercept is on another scale than the slopes beside it, so it can be set on its own. That
  // of the weights starts where a unit imports about as much as it passes on at home.
  const auto set_intercept = [&](Block which, const Prior& fallback) {
    BlockSpec& block = spec.blocks[which];
    if (block.size == 0) return;
    const std::string name = block.name + "[0]";
    block.priors[0] =
        overrides.prior(name, fallback, *std::ranges::find(rows, which, &BlockRow::block));
    if (const auto value = overrides.fixed(name, -kNoLimit, kNoLimit)) {
      if (value->size() != 1) reject_setting("fix", name + " takes one value");
      block.fixed[0] = value->front();
    }
  };
  set_intercept(kGamma, settings.priors.contains("gamma") ? spec.blocks[kGamma].priors[0].declared()
                                                          : Prior::normal(0, 3));
  set_intercept(kWeightCoefficient, Prior::normal(-std::log(spec.units), 2));

  declare_lambda(spec, overrides);
  if (!spec.has(kEdgeDensity)) {
    const std::vector<double> beta =
        overrides.numbers("edge_density", "beta", density_prior(spec).arguments);
    spec.edge_prior = {beta[0], beta[1]};
    if (const auto density = overrides.fixed("edge_density", 0, 1 - 1e-9)) {
      if (density->size() != 1) reject_setting("fix", "edge_density takes one value");
      spec.fixed_density = density->front();
    }
  }
}

}  // namespace epiweave::two_component
