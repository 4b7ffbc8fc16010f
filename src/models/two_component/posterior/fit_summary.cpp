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
#include "models/two_component/posterior/successive_counts.hpp"
#include "models/two_component/sampler/plan.hpp"

namespace epiweave::two_component {
namespace {

void add_parts(MeanParts& sum, const MeanParts& parts, double weight) {
  sum.endemic += weight * parts.endemic;
  sum.local += weight * parts.local;
  sum.imported += weight * parts.imported;
}

/// One serves many draws in turn, since fresh memory for its cells would cost as much as they do.
struct DrawFit {
  std::vector<double> log_masses;         ///< Of the observed cells.
  std::vector<double> endemic, epidemic;  ///< Of all cells, missing ones too.
  std::vector<MeanParts> by_time, by_unit;
  std::vector<double> replicated_totals;
  CheckValues observed{}, replicated{};
};

void measure_fit(const Spec& spec, const State& state, Graph near, Random random, DrawFit& fit) {
  for (const auto [from, to] : state.graph.edges()) near.add_edge(from, to);
  Process process(spec, spec.terms, state);
  const std::vector<double> counts = completed_counts(spec, state);
  std::vector<SuccessiveCounts> laws(spec.units);
  for (std::vector<double>* cells : {&fit.log_masses, &fit.endemic, &fit.epidemic}) {
    cells->clear();
    cells->reserve(spec.units * spec.steps);
  }
  fit.by_time.assign(spec.steps, {});
  fit.by_unit.assign(spec.units, {});
  fit.replicated_totals.assign(spec.steps, 0);
  CheckStatistics observed(near, spec.steps), replicated(near, spec.steps);
  for (std::size_t t = 1; t <= spec.steps; ++t) {
    const std::vector<MeanParts>& means = process.means(counts, t);
    for (std::size_t i = 0; i < spec.units; ++i) {
      const double count = spec.data.count(t, i), mean = means[i].total();
      const double overdispersion = means[i].overdispersion;
      fit.endemic.push_back(means[i].endemic);
      fit.epidemic.push_back(means[i].local + means[i].imported);
      if (std::isnan(count)) continue;
      laws[i].set(mean, overdispersion);
      fit.log_masses.push_back(laws[i].log_mass(count));
      add_parts(fit.by_time[t - 1], means[i], 1);
      add_parts(fit.by_unit[i], means[i], 1);
      const double replicate = laws[i].draw(random);
      fit.replicated_totals[t - 1] += replicate;
      observed.add({t, i}, count, mean, overdispersion);
      replicated.add({t, i}, replicate, mean, overdispersion);
    }
    observed.end_row();
    replicated.end_row();
  }
  fit.observed = observed.values();
  fit.replicated = replicated.values();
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
  std::vector<DrawFit> fits;
  for (std::size_t first = 0; first < states.size(); first += kBatch) {
    fits.resize(std::min(kBatch, states.size() - first));
    for_each_task(fits.size(), spec.units * spec.steps > tuning::kMostSmallCells,
                  [&](std::size_t k) {
                    measure_fit(spec, states[first + k], near, Random(seed, first + k), fits[k]);
                  });
    for (DrawFit& fit : fits) {
      waic.add(fit.log_masses);
      for (std::size_t t = 0; t < spec.steps; ++t) add_parts(by_time[t], fit.by_time[t], weight);
      for (std::size_t i = 0; i < spec.units; ++i) add_parts(by_unit[i], fit.by_unit[i], weight);
      for (std::size_t k = 0; k < by_cell.size(); ++k) {
        parts.endemic[k] += weight * fit.endemic[k];
        parts.epidemic[k] += weight * fit.epidemic[k];
      }
      totals.push_back(std::move(fit.replicated_totals));
      observed.push_back(fit.observed);
      replicated.push_back(fit.replicated);
    }
  }
  std::ranges::transform(parts.endemic, parts.epidemic, by_cell.begin(), std::plus());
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
