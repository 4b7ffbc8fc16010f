#include "models/two_component/sampler/shocks/pair_scores.hpp"

#include <algorithm>
#include <cmath>

#include "models/two_component/likelihood/parallel.hpp"
#include "models/two_component/sampler/continuous/learned_information.hpp"

namespace epiweave::two_component {

void PairScores::learn(const Workspace& work) {
  if (surveys_ == 0 || update_due(work.stage, last_survey_, tuning::kSurveyGapDivisor))
    survey(work);
}

double PairScores::weight(std::size_t pair) const {
  return std::exp(tuning::kEdgeScorePower *
                  std::clamp<double>(scores_[pair], 0, tuning::kHighestEdgeScore));
}

void PairScores::survey(const Workspace& work) {
  const Spec& spec = work.spec;
  const Likelihood& likelihood = work.likelihood;
  std::vector<std::array<float, 2>> directed(spec.units * spec.units);
  for_each_task(spec.units, spec.shocks->threaded(), [&](std::size_t i) {
    Grid rows(spec.precision, 3, spec.steps);
    double level_slope = 0, level_information = 0;
    for (std::size_t t = 1; t <= spec.steps; ++t) {
      const double mean = likelihood.mean(i, t),
                   level = likelihood.factor({t, i}) * likelihood.rates().endemic_time[t - 1];
      const double precision =
          1 / std::max(mean * (1 + likelihood.overdispersion({t, i}) * mean), 1e-6);
      const double slope = precision * (likelihood.count(i, t) - mean);
      rows.set(0, t - 1, slope);
      rows.set(1, t - 1, precision * level);
      rows.set(2, t - 1, precision);
      level_slope += slope * level;
      level_information += precision * level * level;
    }
    for (std::size_t j = 0; j < spec.units; ++j) {
      const auto [slope, cross, information] = spec.kernels->moments(
          rows.row(0), rows.row(1), rows.row(2), likelihood.own(j), rows.stride());
      directed[i * spec.units + j] = {
          static_cast<float>(slope - cross * level_slope / level_information),
          static_cast<float>(information - cross * cross / level_information)};
    }
  });
  last_survey_ = work.stage.step;
  const double rate = std::max(1 / ++surveys_, tuning::kEdgeScoreLearningRate);
  for (std::size_t pair = 0; pair < scores_.size(); ++pair) {
    const auto [a, b] = pair_at(pair);
    const auto there = directed[a * spec.units + b], back = directed[b * spec.units + a];
    const double score =
        work.state.graph.has_edge(a, b)
            ? tuning::kHighestEdgeScore
            : (there[0] + back[0]) * std::sqrt(likelihood.power() / (there[1] + back[1]));
    if (std::isfinite(score)) scores_[pair] += static_cast<float>(rate * (score - scores_[pair]));
  }
}

}  // namespace epiweave::two_component
