#include "models/two_component/sampler/two_stage.hpp"

#include <cmath>
#include <map>

#include "models/two_component/sampler/chain.hpp"
#include "models/two_component/sampler/imputation.hpp"

namespace epiweave::two_component {
namespace {

/// A row with missing counts is scaled up by the share of cases that those units usually have.
Data summed(const Spec& spec) {
  Data sum;
  sum.times = spec.data.times;
  sum.units = {"total"};
  sum.period = spec.data.period;
  sum.by_time = spec.data.by_time;
  sum.holidays = spec.data.holidays;
  sum.graph = Graph(1);
  const std::vector<double> typical = typical_counts(spec);
  for (std::size_t t = 0; t < sum.times.size(); ++t) {
    double cases = 0, seen = 0, all = 0;
    for (std::size_t i = 0; i < spec.units; ++i) {
      all += typical[i];
      if (std::isnan(spec.data.count(t, i))) continue;
      cases += spec.data.count(t, i);
      seen += typical[i];
    }
    sum.counts.push_back(seen > 0 ? std::round(cases * all / seen) : NAN);
  }
  return sum;
}

/// Keeps what concerns time alone.
Settings for_summed_series(const Spec& spec, Settings settings) {
  std::erase_if(settings.fixed, [](const auto& fixed) { return fixed.first != "changepoints"; });
  // The prior of the intercept is about one unit.
  settings.priors["gamma[0]"] = Prior::normal(std::log(spec.units), 3);
  settings.sampler = Settings::Sampler::kDefault;
  settings.disabled_moves.clear();
  settings.unit_covariates.clear();
  settings.epidemic_covariates.clear();
  settings.shocks = false;
  return settings;
}

}  // namespace

void fix_from_summed_series(Spec& spec, const Settings& settings) {
  constexpr std::size_t kWarmup = tuning::kFirstStageLength.warmup,
                        kSteps = tuning::kFirstStageLength.draws;

  const Spec first(for_summed_series(spec, settings), summed(spec));
  Random random(0);
  State start = dispersed_state(first, random);
  TwoComponentChain chain(first, std::move(start), schedule(first), random);

  struct Best {
    std::size_t visits = 0;
    double log_posterior = kImpossible;
    std::vector<std::size_t> changepoints;
  };
  std::map<std::size_t, Best> by_count;
  std::vector<double> gamma(first.blocks[kGamma].size);
  const std::size_t lp = Recorder(first).layout().offset("lp");
  for (std::size_t step = 0; step < kWarmup + kSteps; ++step) {
    chain.step({step, kWarmup});
    if (step < kWarmup) continue;
    const Parameters& parameters = chain.state().parameters;
    for (std::size_t k = 0; k < gamma.size(); ++k)
      gamma[k] += parameters.values[kGamma][k] / kSteps;
    Best& best = by_count[parameters.lambda.changepoints.size()];
    ++best.visits;
    if (const double value = chain.draw().values[lp]; value > best.log_posterior) {
      best = {best.visits, value, parameters.lambda.changepoints};
    }
  }
  for (std::size_t k = 1; k < gamma.size(); ++k) {
    if (spec.blocks[kGamma].is_free(k)) spec.blocks[kGamma].fixed[k] = gamma[k];
  }
  // The best draw among those with the likeliest number of change points.
  if (spec.segment_count_varies()) {
    const auto visits = [](const auto& entry) { return entry.second.visits; };
    spec.fixed_changepoints = std::ranges::max_element(by_count, {}, visits)->second.changepoints;
  }
}

}  // namespace epiweave::two_component
