#include "models/two_component/model/spec.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/error.hpp"
#include "base/text.hpp"
#include "kernels/target.hpp"

namespace epiweave::two_component {
namespace {

void choose_rows(Spec& spec, const Options& options) {
  const std::size_t rows = spec.data.times.size();
  if (rows < 2) fail_input("the counts have one row; a fit needs at least two");
  spec.holdout = options.integer("holdout", 0, 1000000);
  if (spec.holdout + 2 > rows) {
    options.reject("holdout", fmt::format("the counts have {} rows, so at most {} can be held out",
                                          rows, rows - 2));
  }
  spec.steps = rows - 1 - spec.holdout;
  for (std::size_t t = 0; t <= spec.steps && !spec.prior_only; ++t) {
    for (std::size_t i = 0; i < spec.units; ++i) {
      if (std::isnan(spec.data.count(t, i))) spec.missing.push_back({t, i});
    }
  }
}

void choose_links(Spec& spec, const Options& options) {
  // Pair numbers are stored in 32 bits, and the edge sampler's tables grow with their count.
  constexpr std::size_t kMostUnits = 20000;
  const std::string kind = options.choice("weights", {"adjacency", "power-law", "logistic"});
  if (spec.units == 1 || options.text("graph") == "none") return;
  if (kind == "logistic" && graph_is_given(options)) {
    options.reject("weights",
                   "logistic weights link every pair, and take no --graph FILE. To let borders "
                   "count, use --borders FILE --weight-covariates border");
  }
  if (!graph_is_given(options) && spec.units > kMostUnits) {
    options.reject("graph", fmt::format("links are inferred among at most {} units", kMostUnits));
  }
  if (kind == "logistic") {
    spec.weights.emplace(spec.units, directed_design(spec.data, options, "weight-covariates"));
  } else if (!graph_is_given(options)) {
    spec.infer_graph = true;
    spec.edge_covariates = pair_design(spec.data, options, "edge-covariates");
  } else if (kind == "power-law") {
    spec.weights.emplace(spec.data.graph, static_cast<int>(options.integer("max-order", 2, 100)));
  }
  spec.import_covariates = unit_design(spec.data, options, "import-covariates");
}

void choose_kernels(Spec& spec, const Options& options) {
  double largest = 0;
  for (std::size_t k = 0; k < (spec.steps + 1) * spec.units; ++k)
    largest = std::fmax(largest, spec.data.counts[k]);
  spec.precision = largest <= kLargestSingleCount ? Precision::kSingle : Precision::kDouble;
  std::vector<std::string> targets = vector_targets();
  targets.insert(targets.end(), {"auto", "plain"});
  const auto target = std::ranges::find(targets, lowercase(options.text("kernels")), lowercase);
  if (target == targets.end()) {
    options.reject("kernels", "on this CPU it must be one of " + join(targets, ", "));
  }
  if (*target == "plain") spec.precision = Precision::kDouble;
  spec.kernel_target = *target;
  spec.kernels = &kernels(spec.precision, *target);
}

}  // namespace

bool BlockSpec::any_free() const {
  return std::ranges::any_of(fixed, [](const auto& value) { return !value; });
}

Spec::Spec(const Options& options, Data given)
    : data(std::move(given)),
      units(data.units.size()),
      period(options.has("period") ? options.positive("period") : data.period),
      endemic_harmonics(static_cast<int>(options.integer("harmonics", 0, 182))),
      epidemic_harmonics(static_cast<int>(options.integer("epidemic-harmonics", 0, 182))),
      offsets(units, 1),
      prior_only(options.flag("prior-only")),
      published(options.choice("sampler", {"default", "published"}) == "published"),
      two_stage(options.flag("two-stage") && units > 1 && !prior_only),
      hold_last_lambda(options.choice("future-lambda", {"average", "last"}) == "last"),
      temperatures(options.integer("temperatures", 1, 200)) {
  if (options.has("lowest-power")) lowest_power = options.real("lowest-power", 1e-9, 1);
  choose_rows(*this, options);
  if (data.by_unit.contains("population")) {
    offsets = data.by_unit.at("population");
    const double mean = std::reduce(offsets.begin(), offsets.end()) / static_cast<double>(units);
    for (double& offset : offsets) offset /= mean;
  }
  const bool geometric = options.choice("lag-shape", {"geometric", "power"}) == "geometric";
  const auto lags = options.integer("lags", 1, 366);
  for (int lag = 1; lag <= lags; ++lag)
    lag_exponents.push_back(geometric ? lag - 1 : std::log2(lag));
  terms = time_terms(steps);
  unit_covariates = unit_design(data, options, "unit-covariates");
  choose_links(*this, options);
  choose_kernels(*this, options);
  declare_parameters(*this, options);
}

TimeTerms Spec::time_terms(std::size_t through) const {
  TimeTerms all{through,
                harmonics(endemic_harmonics, period, through),
                {},
                time_design(data, steps, through),
                harmonics(epidemic_harmonics, period, through)};
  all.gamma.labels.insert(all.gamma.labels.begin(), "intercept");
  all.gamma.columns.insert(all.gamma.columns.begin(), std::vector<double>(through, 1));
  std::vector<double> years;
  for (std::size_t t = 1; t <= through; ++t) years.push_back(static_cast<double>(t) / period);
  all.trend.add("trend", years);
  return all;
}

}  // namespace epiweave::two_component
