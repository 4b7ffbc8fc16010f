#include "models/two_component/model/spec.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/error.hpp"
#include "base/text.hpp"
#include "kernels/target.hpp"
#include "models/two_component/model/distances.hpp"

namespace epiweave::two_component {
namespace {

void choose_rows(Spec& spec, const Settings& settings) {
  const std::size_t rows = spec.data.times.size();
  if (rows < 2) fail_input("the counts have one row; a fit needs at least two");
  spec.holdout = settings.holdout;
  if (spec.holdout + 2 > rows) {
    reject_setting("holdout", fmt::format("the counts have {} rows, so at most {} can be held out",
                                          rows, rows - 2));
  }
  spec.steps = rows - 1 - spec.holdout;
  for (std::size_t t = 0; t <= spec.steps && !spec.prior_only && !settings.history; ++t) {
    for (std::size_t i = 0; i < spec.units; ++i) {
      if (std::isnan(spec.data.count(t, i))) spec.missing.push_back({t, i});
    }
  }
}

/// Refuses options that cannot go together.
void check_combinations(const Spec& spec, const Settings& s) {
  using Used = std::initializer_list<std::pair<const char*, bool>>;
  const auto refuse = [](Used options, const std::string& cause) {
    for (const auto& [option, used] : options) {
      if (used) reject_setting(option, cause);
    }
  };
  refuse({{"unit-overdispersion", s.unit_overdispersion && s.family != CountFamily::kNegbin}},
         "it needs --family negbin");
  refuse({{"lag-shape", s.lag_shape != Settings::LagShape::kGeometric &&
                            (s.history || !s.serial_interval.empty())}},
         "it has no effect beside --serial-interval or --history");
  if (s.shocks && !s.history) {
    refuse({{"weekday-effects", s.weekday_effects},
            {"calendar-effects", s.calendar_effects},
            {"holidays", !spec.data.holidays.empty()},
            {"epidemic-covariates", !s.epidemic_covariates.empty()}},
           "it cannot go with --shocks, under which an edge's weight is the same at all times. "
           "Columns of --time-covariates or --covariates can act on the endemic part");
  }
  if (!s.history) return;
  const std::string instead =
      ". For a model that takes it, use --config endemic-epidemic in place of --config forecast, "
      "or leave out --history";
  refuse({{"unit-effects", s.unit_effects},
          {"unit-overdispersion", s.unit_overdispersion},
          {"offsets", !spec.data.offsets.empty()},
          {"shocks", s.shocks}},
         "--history already follows each unit's level and overdispersion through time" + instead);
  const auto fixes = [&](const char* name) {
    return s.fixed.contains(name) && !s.fixed.at(name).empty();
  };
  refuse({{"epidemic-harmonics", s.epidemic_harmonics > 0},
          {"epidemic-unit-effects", s.epidemic_unit_effects},
          {"epidemic-covariates", !s.epidemic_covariates.empty()},
          {"import-unit-effects", s.import_unit_effects},
          {"import-covariates", !s.import_covariates.empty()},
          {"lags", s.lags > 1},
          {"serial-interval", !s.serial_interval.empty()},
          {"hierarchical-lambda", s.hierarchical_lambda},
          {"hierarchical-lambda-mean", s.hierarchical_lambda_mean},
          {"hierarchical-changepoints", s.hierarchical_changepoints},
          {"future-lambda", spec.hold_last_lambda},
          {"edge-covariates", !s.edge_covariates.empty()},
          {"weights", s.weights != Settings::Weights::kAdjacency},
          {"two-stage", s.two_stage},
          {"sampler", spec.published},
          {"fix", fixes("lambda") || fixes("changepoints") || fixes("migration")}},
         "this concerns the epidemic part, which --history replaces" + instead);
}

void choose_lags(Spec& spec, const Settings& settings) {
  constexpr std::size_t kMostLags = 366;
  std::vector<double>& weights = spec.serial_interval;
  if (!settings.serial_interval.empty()) {
    for (const std::string& word : split(settings.serial_interval, ',')) {
      weights.push_back(parse_real(word).value_or(-1));
      if (weights.back() < 0)
        reject_setting("serial-interval", fmt::format("'{}' is not a number from 0 up", word));
    }
    if (weights.size() > kMostLags || !std::isnormal(std::reduce(weights.begin(), weights.end()))) {
      reject_setting("serial-interval",
                     fmt::format("it takes up to {} weights, with a sum above 0", kMostLags));
    }
    if (settings.lags > 1 && settings.lags != std::ssize(weights)) {
      reject_setting("serial-interval",
                     fmt::format("it has {0} weights, but --lags is {1}. Add --lags {0}",
                                 weights.size(), settings.lags));
    }
  }
  const bool geometric = settings.lag_shape == Settings::LagShape::kGeometric;
  for (int lag = 1; lag <= std::max<int>(settings.lags, std::ssize(weights)); ++lag)
    spec.lag_exponents.push_back(geometric ? lag - 1 : std::log2(lag));
}

void choose_links(Spec& spec, const Settings& settings) {
  // Pair numbers are stored in 32 bits, and the edge sampler's tables grow with their count.
  constexpr std::size_t kMostUnits = 20000;
  using enum Settings::Weights;
  const Settings::Weights kind = settings.weights;
  const bool given = settings.graph == Settings::Graph::kGiven;
  const bool directed = kind == kGiven || kind == kShares;
  if (directed && !(given && spec.data.by_pair.contains(kLinkWeight)))
    reject_setting("weights", "it needs --graph FILE, with the columns from, to and a weight");
  if (spec.units == 1 || settings.graph == Settings::Graph::kNone || settings.history) return;
  if (kind == kLogistic && given) {
    reject_setting("weights",
                   "logistic weights link every pair, and take no --graph FILE. To let borders "
                   "count, use --borders FILE --weight-covariates border");
  }
  if (!given && spec.units > kMostUnits) {
    reject_setting("graph", fmt::format("links are inferred among at most {} units", kMostUnits));
  }
  if (kind == kLogistic) {
    spec.weights.emplace(
        spec.units, directed_design(spec.data, settings.weight_covariates, "weight-covariates"));
  } else if (!given) {
    spec.infer_graph = true;
    spec.edge_covariates = pair_design(spec.data, settings.edge_covariates, "edge-covariates");
  } else if (directed) {
    spec.weights.emplace(spec.units, spec.data.by_pair.at(kLinkWeight), kind == kShares);
  } else if (kind == kPowerLaw) {
    spec.weights.emplace(spec.data.graph, settings.max_order);
  }
  spec.import_covariates = unit_design(spec.data, settings.import_covariates, "import-covariates");
}

bool suits_single_precision(const Spec& spec, bool shocks) {
  double largest = 0;
  std::vector<double> totals(spec.units);
  for (std::size_t k = 0; k < (spec.steps + 1) * spec.units; ++k) {
    const double count = std::fmax(spec.data.counts[k], 0);
    largest = std::max(largest, count);
    totals[k % spec.units] += count;
  }
  // Only shocks make sure that the means suit such peaks.
  return largest <= kLargestSingleCount || (shocks && largest <= kLargestSinglePeak &&
                                            std::ranges::max(totals) <= kLargestSingleTotal);
}

void choose_kernels(Spec& spec, const Settings& settings) {
  spec.precision =
      suits_single_precision(spec, settings.shocks) ? Precision::kSingle : Precision::kDouble;
  std::vector<std::string> targets = vector_targets();
  targets.insert(targets.end(), {"auto", "plain"});
  const auto target = std::ranges::find(targets, lowercase(settings.kernels), lowercase);
  if (target == targets.end()) {
    reject_setting("kernels", "on this CPU it must be one of " + join(targets, ", "));
  }
  if (*target == "plain") spec.precision = Precision::kDouble;
  spec.kernel_target = *target;
  spec.kernels = &kernels(spec.precision, *target);
}

void choose_shocks(Spec& spec) {
  // The spatial modes are a dense matrix, whose making costs the cube of this.
  constexpr std::size_t kMostUnits = 5000;
  if (spec.units > kMostUnits)
    reject_setting("shocks", fmt::format("they are fitted in at most {} units", kMostUnits));
  // Among two units, a regional part would be a second local one.
  Distances distances = spec.units > 2 ? unit_distances(spec.data, "shocks") : Distances{};
  for (double& distance : distances.values) distance *= distances.scale;
  if (!distances.values.empty() && std::ranges::max(distances.values) == 0)
    reject_setting("shocks", "the units are all at one place");
  spec.distance_unit = distances.unit;
  spec.shocks = std::make_shared<const ShockBasis>(SpatialModes(spec.units, distances.values),
                                                   spec.steps, spec.precision, spec.kernel_target);
}

}  // namespace

bool BlockSpec::any_free() const {
  return std::ranges::any_of(fixed, [](const auto& value) { return !value; });
}

Spec::Spec(const Settings& settings, Data given)
    : chosen(settings),
      data(std::move(given)),
      units(data.units.size()),
      period(settings.period.value_or(data.period)),
      endemic_harmonics(settings.harmonics),
      epidemic_harmonics(settings.epidemic_harmonics),
      offsets(units, 1),
      prior_only(settings.prior_only),
      published(settings.sampler == Settings::Sampler::kPublished),
      two_stage(settings.two_stage && units > 1 && !prior_only),
      hold_last_lambda(settings.future_lambda == Settings::FutureLambda::kLast),
      temperatures(settings.temperatures),
      lowest_power(settings.lowest_power) {
  settings.validate();
  choose_rows(*this, settings);
  check_combinations(*this, settings);
  if (data.by_unit.contains("population") || !data.offsets.empty()) {
    offsets = data.offsets.empty() ? data.by_unit.at("population") : mean_offsets(data, steps);
    const double mean = std::reduce(offsets.begin(), offsets.end()) / static_cast<double>(units);
    for (double& offset : offsets) offset /= mean;
  }
  if (settings.size_scaling) log_size = size_design(offsets);
  if (settings.incidence_scaling && settings.shocks && units > 1)
    incidence.emplace(data, offsets, period, steps);
  choose_lags(*this, settings);
  terms = time_terms(steps);
  unit_covariates = unit_design(data, settings.unit_covariates, "unit-covariates");
  choose_links(*this, settings);
  choose_kernels(*this, settings);
  if (settings.shocks) choose_shocks(*this);
  if (settings.history) history = std::make_shared<const HistoryTable>(*this);
  declare_parameters(*this, settings);
}

std::vector<double> Spec::powers(std::vector<double> logarithms, double power) const {
  for (double& x : logarithms) x = std::clamp(power * x, -kLargestShock, kLargestShock);
  kernels->exponentiate(logarithms);
  return logarithms;
}

ShockResponse Spec::shock_response(const Parameters& parameters) const {
  ShockResponse response{parameters.scalar(kSteadyShare)};
  if (has(kShockPower))
    response.loadings = powers(log_size.columns[0], parameters.scalar(kShockPower));
  return response;
}

double Spec::shock_scale(const Parameters& parameters, std::size_t time,
                         std::span<const double> counts) const {
  if (!incidence) return 1;
  return ShockResponse::bounded_exp(parameters.scalar(kIncidencePower) *
                                    incidence->at(time, counts));
}

std::vector<double> Spec::shock_scales(const Parameters& parameters) const {
  if (!incidence) return std::vector<double>(steps, 1);
  return powers(incidence->fitted(), parameters.scalar(kIncidencePower));
}

TimeTerms Spec::time_terms(std::size_t through) const {
  TimeTerms all{through,
                harmonics(endemic_harmonics, period, through),
                {},
                time_design(data, steps, through),
                harmonics(epidemic_harmonics, period, through),
                cell_design(data, steps, through),
                offset_design(data, steps, through),
                epidemic_design(data, chosen.epidemic_covariates, steps, through),
                calendar_terms(data, chosen, period, through)};
  all.gamma.labels.insert(all.gamma.labels.begin(), "intercept");
  all.gamma.columns.insert(all.gamma.columns.begin(), std::vector<double>(through, 1));
  std::vector<double> years;
  for (std::size_t t = 1; t <= through; ++t) years.push_back(static_cast<double>(t) / period);
  all.trend.add("trend", years);
  return all;
}

}  // namespace epiweave::two_component
