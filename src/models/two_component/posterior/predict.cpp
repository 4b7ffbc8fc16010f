// Past the fitted rows: one-step-ahead scores of held-out rows, and forecasts.

#include <algorithm>
#include <cmath>

#include "base/error.hpp"
#include "input/counts.hpp"
#include "models/two_component/likelihood/parallel.hpp"
#include "models/two_component/model/process.hpp"
#include "models/two_component/posterior/derived.hpp"
#include "models/two_component/posterior/held_out_shocks.hpp"
#include "models/two_component/posterior/mixture_scores.hpp"

namespace epiweave::two_component {
namespace {

/// [cell * states + state], for the held-out cells of a fit without shocks.
std::vector<Prediction> predictions_of(const Spec& spec, const TimeTerms& terms,
                                       const std::vector<State>& states, Random& random) {
  const std::size_t draws = states.size();
  std::vector<Prediction> predictions(spec.holdout * spec.units * draws);
  for (std::size_t draw = 0; draw < draws; ++draw) {
    Process process(spec, terms, states[draw]);
    std::vector<double> counts = completed_counts(spec, states[draw]);
    std::size_t cell = 0;
    for (std::size_t t = spec.steps + 1; t <= terms.steps; ++t) {
      // A history needs no missing count filled in.
      for (const MeanParts& mean :
           spec.history ? process.means(counts, t) : process.fill_row(counts, t, random))
        predictions[cell++ * draws + draw] = {mean.total(), mean.overdispersion};
    }
  }
  return predictions;
}

/// Adds a path that goes on from `counts`, and from `shocks` if the fit has any.
void add_path(Forecast& forecast, const Spec& spec, Process& process, std::vector<double>& counts,
              FieldTerms shocks, const FieldDynamics* dynamics, Random& random) {
  const std::size_t rows = spec.data.times.size(), end = rows + forecast.times.size();
  counts.resize(rows * spec.units);
  counts.resize(end * spec.units, NAN);
  std::vector<CountLaw> laws;
  for (std::size_t t = rows; t < end; ++t) {
    if (dynamics != nullptr) {
      dynamics->advance(shocks, random);
      process.set_later_shocks(field_values(spec.shocks->modes, shocks));
    }
    for (const MeanParts& mean : process.fill_row(counts, t, random))
      laws.push_back({mean.total(), mean.overdispersion});
  }
  if (forecast.times.size() <= Forecast::kLongestWithLaws) forecast.laws.push_back(laws);
  forecast.paths.emplace_back(&counts[rows * spec.units], counts.data() + counts.size());
}

}  // namespace

void summarise_holdout(const Spec& spec, std::vector<State> states, Random random,
                       PosteriorSummary& summary) {
  const TimeTerms terms = spec.time_terms(spec.steps + spec.holdout);
  const std::size_t draws = states.size(), cells = spec.holdout * spec.units;
  const auto shocks =
      spec.shocks ? std::make_unique<HeldOutShocks>(spec, terms, states, random) : nullptr;
  const auto predictions =
      shocks ? std::vector<Prediction>() : predictions_of(spec, terms, states, random);
  const double* observed = &spec.data.counts[(spec.steps + 1) * spec.units];
  const TimeEffectQuadrature quadrature(states);
  std::vector<CellScores> scores(cells);
  for_each_task(cells, true, [&](std::size_t cell) {
    if (std::isnan(observed[cell])) return;
    const Cell at{spec.steps + 1 + cell / spec.units, cell % spec.units};
    scores[cell] = shocks ? score_cell(shocks->predictions(at), observed[cell])
                   : spec.has(kTimeEffect)
                       ? quadrature.score({&predictions[cell * draws], draws}, observed[cell])
                       : score_cell({&predictions[cell * draws], draws}, observed[cell]);
  });
  const auto scored = static_cast<double>(
      std::count_if(observed, observed + cells, [](double z) { return !std::isnan(z); }));
  const std::array<std::string, 5> names{"log_score", "rps", "coverage_50", "coverage_90",
                                         "coverage_95"};
  for (std::size_t k = 0; k < names.size(); ++k) {
    double sum = 0;
    for (const CellScores& cell : scores) sum += cell[k];
    summary["holdout"][names[k]] = Array::scalar(sum / scored);
  }
}

Forecast forecast(const Posterior& posterior, std::size_t horizon, Random random) {
  constexpr std::size_t kPaths = 2000, kMostStates = 500, kMostShockStates = 200;
  const Spec& spec = posterior.spec;
  if (spec.prior_only) fail_input("a --prior-only fit makes no forecasts");
  const std::size_t rows = spec.data.times.size();
  const TimeTerms terms = spec.time_terms(rows - 1 + horizon);
  Forecast forecast{
      spec.data.times.back(), times_after(spec.data.times, horizon), spec.data.units, {}};
  std::vector<State> states = posterior.states(spec.shocks ? kMostShockStates : kMostStates);
  const std::size_t each = kPaths / states.size();
  const auto held_out = spec.shocks && spec.holdout > 0
                            ? std::make_unique<HeldOutShocks>(spec, terms, states, random)
                            : nullptr;
  const auto filtered =
      held_out ? held_out->filter().draw(kPaths, random) : std::vector<FieldTerms>();
  for (std::size_t s = 0; s < states.size(); ++s) {
    Process process(spec, terms, states[s]);
    std::vector<double> counts = held_out ? held_out->counts(s) : completed_counts(spec, states[s]);
    if (!spec.shocks) {
      for (std::size_t t = spec.steps + 1; t < rows && !spec.history; ++t)
        process.fill_row(counts, t, random);
      for (std::size_t path = 0; path < each; ++path)
        add_path(forecast, spec, process, counts, {}, nullptr, random);
      continue;
    }
    const FieldDynamics dynamics(spec.shocks->spectrum(states[s].parameters));
    const FieldSplit last = spec.shocks->split(states[s], spec.steps);
    for (std::size_t path = 0; path < each; ++path) {
      add_path(forecast, spec, process, counts,
               held_out ? filtered[s * each + path] : last.draw(random), &dynamics, random);
    }
  }
  return forecast;
}

}  // namespace epiweave::two_component
