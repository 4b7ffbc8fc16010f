#include "models/two_component/model/priors.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/special.hpp"

namespace epiweave::two_component {
namespace {

/// Of the number of change points, up to a constant. It is Poisson, and if its mean is learned,
/// from an exponential prior, that leaves it geometric.
double log_count_prior(const Spec& spec, std::size_t count) {
  const auto k = static_cast<double>(count);
  if (spec.chosen.hierarchical_changepoints) return -k * std::log1p(1 / spec.changepoint_mean);
  return k * std::log(spec.changepoint_mean) - log_gamma(k + 1);
}

std::size_t draw_changepoint_count(const Spec& spec, Random& random) {
  // The largest of log weight + Gumbel noise: right even if the cut leaves little of the prior.
  std::size_t count = 0;
  double best = kImpossible;
  for (std::size_t k = 0; k < spec.steps; ++k) {
    const double score = log_count_prior(spec, k) - std::log(random.exponential());
    if (score > best) {
      best = score;
      count = k;
    }
  }
  return count;
}

LambdaPath draw_path(const Spec& spec, Conjugate prior, Random& random) {
  LambdaPath path;
  if (spec.fixed_changepoints) {
    path.changepoints = *spec.fixed_changepoints;
  } else {
    path.changepoints.resize(spec.steps - 1);
    std::iota(path.changepoints.begin(), path.changepoints.end(), 1);
    random.shuffle(path.changepoints);
    path.changepoints.resize(spec.fixed_levels ? spec.fixed_levels->size() - 1
                                               : draw_changepoint_count(spec, random));
    std::ranges::sort(path.changepoints);
  }
  for (std::size_t k = 0; k <= path.changepoints.size(); ++k) {
    path.levels.push_back(spec.fixed_levels ? (*spec.fixed_levels)[k]
                                            : std::max(random.gamma(prior.a, prior.b), 1e-300));
  }
  return path;
}

}  // namespace

Conjugate level_prior(const Spec& spec, const Parameters& parameters) {
  if (!spec.has(kLambdaMean)) return spec.lambda_prior;
  const double shape = parameters.scalar(kLambdaShape, spec.lambda_prior.a);
  return {shape, shape / parameters.scalar(kLambdaMean)};
}

double log_gamma_density(double x, Conjugate prior) {
  if (!(x > 0)) return kImpossible;
  return prior.a * std::log(prior.b) - log_gamma(prior.a) + (prior.a - 1) * std::log(x) -
         prior.b * x;
}

double log_changepoint_prior(const Spec& spec, std::size_t count) {
  // P(K) over the binomial coefficient of T - 1 and K.
  const auto k = static_cast<double>(count), steps = static_cast<double>(spec.steps);
  return log_count_prior(spec, count) + log_gamma(k + 1) + log_gamma(steps - k) - log_gamma(steps);
}

double log_path_prior(const Spec& spec, const LambdaPath& path, Conjugate levels) {
  if (spec.fixed_levels) return 0;
  double sum = spec.changepoints_vary() ? log_changepoint_prior(spec, path.changepoints.size()) : 0;
  for (const double level : path.levels) sum += log_gamma_density(level, levels);
  return sum;
}

double log_effect_prior(const std::vector<double>& effects, double sd) {
  if (effects.empty()) return 0;
  const double squares = std::inner_product(effects.begin(), effects.end(), effects.begin(), 0.0);
  return -squares / (2 * sd * sd) - static_cast<double>(effects.size()) * std::log(sd);
}

double log_prior(const Spec& spec, const Parameters& parameters) {
  double sum = log_path_prior(spec, parameters.lambda, level_prior(spec, parameters));
  for (std::size_t b = 0; b < kBlocks; ++b) {
    const BlockSpec& block = spec.blocks[b];
    for (std::size_t k = 0; k < block.priors.size(); ++k) {
      if (block.is_free(k)) sum += block.priors[k].log_density(parameters.values[b][k]);
    }
  }
  for (const auto& [effect, sd] : kEffects) {
    sum += log_effect_prior(parameters.values[effect], parameters.scalar(sd));
  }
  return sum;
}

double later_time_sd(const Parameters& parameters) {
  // A half-life of 23 rows. Chosen with the history's constants, on the coverage of totals.
  constexpr double kDecay = 0.97, kRecentShare = 0.75;
  const double usual = std::pow(parameters.scalar(kTimeSd), 2);
  double recent = usual;
  for (const double effect : parameters.values[kTimeEffect])
    recent = std::lerp(effect * effect, recent, kDecay);
  return std::sqrt(std::lerp(usual, recent, kRecentShare));
}

Parameters draw_parameters(const Spec& spec, Random& random) {
  Parameters parameters;
  for (std::size_t b = 0; b < kBlocks; ++b) {
    const BlockSpec& block = spec.blocks[b];
    for (std::size_t k = 0; k < block.priors.size(); ++k) {
      parameters.values[b].push_back(block.is_free(k) ? block.priors[k].draw(random)
                                                      : block.fixed[k].value_or(0));
    }
  }
  for (const auto& [effect, sd] : kEffects) {
    parameters.values[effect].resize(spec.blocks[effect].size);
    for (double& value : parameters.values[effect]) value = random.normal(0, parameters.scalar(sd));
  }
  parameters.lambda = draw_path(spec, level_prior(spec, parameters), random);
  return parameters;
}

Graph draw_graph(const Spec& spec, const Parameters& parameters, Random& random) {
  if (!spec.infer_graph) return spec.data.graph;
  double density = spec.fixed_density.value_or(parameters.scalar(kEdgeDensity));
  if (!spec.fixed_density && !spec.has(kEdgeDensity)) {
    density = random.beta(spec.edge_prior.a, spec.edge_prior.b);
  }
  std::vector<double> log_odds(pair_count(spec.units), logit(density));
  spec.edge_covariates.add_product(parameters.values[kEdgeCoefficient], log_odds);
  std::vector<std::uint32_t> pairs;
  for (std::uint32_t pair = 0; pair < log_odds.size(); ++pair) {
    if (random.bernoulli(logistic(log_odds[pair]))) pairs.push_back(pair);
  }
  return {static_cast<int>(spec.units), pairs};
}

}  // namespace epiweave::two_component
