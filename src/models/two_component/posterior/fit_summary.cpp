// Goes over the observed counts once per draw. Replicates are one step ahead: each count is drawn
// given the observed past, as the likelihood has it.

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "diagnostics/intervals.hpp"
#include "models/two_component/likelihood/parallel.hpp"
#include "models/two_component/model/distances.hpp"
#include "models/two_component/model/process.hpp"
#include "models/two_component/posterior/checks.hpp"
#include "models/two_component/posterior/derived.hpp"
#include "models/two_component/sampler/plan.hpp"

namespace epiweave::two_component {
namespace {

void add_parts(MeanParts& sum, const MeanParts& parts, double weight) {
  sum.endemic += weight * parts.endemic;
  sum.local += weight * parts.local;
  sum.imported += weight * parts.imported;
}

struct DrawFit {
  std::vector<double> log_masses;  ///< Of the observed cells.
  std::vector<MeanParts> by_time, by_unit;
  std::vector<double> replicated_totals;
  CheckValues observed{}, replicated{};
  std::vector<MeanParts> means{};  ///< Of all cells, missing ones too.
};

DrawFit fit_of(const Spec& spec, const State& state, Graph near, Random random) {
  for (const auto [from, to] : state.graph.edges()) near.add_edge(from, to);
  Process process(spec, spec.terms, state);
  const std::vector<double> counts = completed_counts(spec, state);
  std::array<double, 64> constants{};
  for (std::size_t z = 0; z < constants.size(); ++z)
    constants[z] = cell_constant(static_cast<double>(z), process.rates().overdispersion).value;

  DrawFit fit{{},
              std::vector<MeanParts>(spec.steps),
              std::vector<MeanParts>(spec.units),
              std::vector<double>(spec.steps)};
  fit.log_masses.reserve(spec.units * spec.steps);
  CheckStatistics observed(near, spec.steps), replicated(near, spec.steps);
  for (std::size_t t = 1; t <= spec.steps; ++t) {
    const std::vector<MeanParts>& means = process.means(counts, t);
    for (std::size_t i = 0; i < spec.units; ++i) {
      const double count = spec.data.count(t, i), mean = means[i].total();
      const double overdispersion = means[i].overdispersion;
      fit.means.push_back(means[i]);
      if (std::isnan(count)) continue;
      fit.log_masses.push_back(
          count < constants.size() && !spec.dispersion_varies()
              ? constants[static_cast<std::size_t>(count)] +
                    cell_gain(count, mean, std::max(count, 0.5), overdispersion)
              : cell_log_mass(count, mean, overdispersion));
      add_parts(fit.by_time[t - 1], means[i], 1);
      add_parts(fit.by_unit[i], means[i], 1);
      const double replicate = process.draw_count(means[i], random);
      fit.replicated_totals[t - 1] += replicate;
      observed.add({t, i}, count, mean, overdispersion);
      replicated.add({t, i}, replicate, mean, overdispersion);
    }
  }
  fit.observed = observed.values();
  fit.replicated = replicated.values();
  return fit;
}

/// The widely applicable information criterion (Watanabe 2010), with one term per observed count.
class Waic {
 public:
  void add(const std::vector<double>& log_masses) {
    if (draws_ == 0) {
      for (const double first : log_masses) cells_.push_back({first, first});
    }
    draws_ += 1;
    for (std::size_t k = 0; k < cells_.size(); ++k) {
      Sums& cell = cells_[k];
      const double x = log_masses[k], step = x - cell.mean;
      cell.mass = x > cell.top ? cell.mass * std::exp(cell.top - x) + 1
                               : cell.mass + std::exp(x - cell.top);
      cell.top = std::max(cell.top, x);
      cell.mean += step / draws_;
      cell.squares += step * (x - cell.mean);
    }
  }

  void report(Group& group) const {
    std::vector<double> terms;
    double penalty = 0;
    for (const Sums& cell : cells_) {
      penalty += cell.squares / (draws_ - 1);
      terms.push_back(-2 * (cell.top + std::log(cell.mass / draws_) - cell.squares / (draws_ - 1)));
    }
    group["waic"] = Array::scalar(std::accumulate(terms.begin(), terms.end(), 0.0));
    group["waic_se"] =
        Array::scalar(std::sqrt(sample_variance(terms) * static_cast<double>(terms.size())));
    group["p_waic"] = Array::scalar(penalty);
  }

 private:
  struct Sums {
    double top, mean, mass = 0, squares = 0;
  };
  std::vector<Sums> cells_;
  double draws_ = 0;
};

/// Returns the sums of the parts.
MeanParts put_parts(Group& group, const std::string& prefix, const std::string& dimension,
                    const std::vector<MeanParts>& parts) {
  for (const auto& [name, member] :
       {std::pair{"endemic", &MeanParts::endemic}, std::pair{"local", &MeanParts::local},
        std::pair{"imported", &MeanParts::imported}}) {
    std::vector<double> values(parts.size());
    std::ranges::transform(parts, values.begin(), member);
    group[prefix + name] = Array::reals(dimension, values);
  }
  MeanParts sum;
  for (const MeanParts& part : parts) add_parts(sum, part, 1);
  return sum;
}

}  // namespace

FittedParts summarise_fit(const Spec& spec, const std::vector<State>& states, Random random,
                          PosteriorSummary& summary) {
  constexpr std::size_t kBatch = 4;
  const double weight = 1 / static_cast<double>(states.size());
  const std::uint64_t seed = random();
  const Graph near = nearest_units(spec.data, 3);
  Waic waic;
  std::vector<MeanParts> by_time(spec.steps), by_unit(spec.units);
  std::vector<double> by_cell(spec.steps * spec.units);
  FittedParts parts{by_cell, by_cell};
  std::vector<std::vector<double>> totals;
  std::vector<CheckValues> observed, replicated;
  for (std::size_t first = 0; first < states.size(); first += kBatch) {
    std::vector<DrawFit> fits(std::min(kBatch, states.size() - first));
    for_each_task(fits.size(), spec.units * spec.steps > tuning::kMostSmallCells,
                  [&](std::size_t k) {
                    fits[k] = fit_of(spec, states[first + k], near, Random(seed, first + k));
                  });
    for (DrawFit& fit : fits) {
      waic.add(fit.log_masses);
      for (std::size_t t = 0; t < spec.steps; ++t) add_parts(by_time[t], fit.by_time[t], weight);
      for (std::size_t i = 0; i < spec.units; ++i) add_parts(by_unit[i], fit.by_unit[i], weight);
      for (std::size_t k = 0; k < by_cell.size(); ++k) {
        by_cell[k] += weight * fit.means[k].total();
        parts.endemic[k] += weight * fit.means[k].endemic;
        parts.epidemic[k] += weight * (fit.means[k].local + fit.means[k].imported);
      }
      totals.push_back(std::move(fit.replicated_totals));
      observed.push_back(fit.observed);
      replicated.push_back(fit.replicated);
    }
  }
  waic.report(summary["information"]);
  summarise_checks(spec, observed, replicated, summary);

  std::vector<double> cases(spec.steps, NAN), means;
  for (std::size_t t = 0; t < spec.steps; ++t) {
    for (std::size_t i = 0; i < spec.units; ++i) {
      const double count = spec.data.count(t + 1, i);
      if (!std::isnan(count)) cases[t] = std::fmax(cases[t], 0) + count;
    }
    means.push_back(by_time[t].total());
  }
  summary.add_fitted(fitted_times(spec), cases, totals);
  Group& fitted = summary["fitted"];
  fitted["mean"] = Array::reals("time", means);
  fitted["unit"] = Array::labels("unit", spec.data.units);
  fitted["mean_by_unit"] =
      Array::matrix("time", "unit", spec.steps, spec.units, std::move(by_cell));
  if (spec.history) {
    summary.note(
        "This fit regresses counts on their history, to forecast them. It estimates no spread, "
        "reproduction number or network: --config endemic-epidemic and --config network do.");
    return parts;
  }
  put_parts(fitted, "unit_", "unit", by_unit);
  const MeanParts sum = put_parts(fitted, "", "time", by_time);
  const double percent = 100 / sum.total();
  summary.note(
      spec.linked()
          ? fmt::format("Of the expected cases, {:.0f}% are endemic, {:.0f}% spread within a unit, "
                        "and {:.0f}% are imported from other units.",
                        percent * sum.endemic, percent * sum.local, percent * sum.imported)
          : fmt::format(
                "Of the expected cases, {:.0f}% are endemic and {:.0f}% spread from earlier cases.",
                percent * sum.endemic, percent * sum.local));
  if (!spec.missing.empty()) {
    summary.note(
        fmt::format("{} missing counts were imputed, each below a bound far above its unit's other "
                    "counts. The fitted totals leave them out.",
                    spec.missing.size()));
  }
  return parts;
}

}  // namespace epiweave::two_component
