#include "models/common/smooth_model.hpp"

#include <fmt/format.h>

#include "models/common/smooth_chain.hpp"

namespace epiweave {

SmoothModel::SmoothModel(ParameterSet parameters, const ParameterSettings& settings,
                         std::vector<std::string> derived)
    : parameters_(std::move(parameters)),
      prior_only_(settings.prior_only),
      derived_(std::move(derived)),
      layout_(parameters_.layout()) {
  for (const std::string& name : derived_) layout_.variables.push_back(Variable::scalar(name));
  layout_.variables.push_back(Variable::scalar("lp", "sample_stats"));
  layout_.variables.push_back({.name = "diverging", .monitored = {}, .group = "sample_stats"});
}

double SmoothModel::log_likelihood_at(const ParameterValues& values) const {
  std::vector<double> gradient(values.size());
  return log_likelihood(values, gradient);
}

std::unique_ptr<Chain> SmoothModel::start(Random random) const {
  return std::make_unique<SmoothChain>(*this, random);
}

NamedValues SmoothModel::scores(const ParameterValues& values) const {
  NamedValues result = parameters_.named(values);
  const std::vector<double> derived = derived_values(values);
  for (std::size_t k = 0; k < derived_.size(); ++k) result[derived_[k]] = derived[k];
  if (!prior_only_) result["log_likelihood"] = log_likelihood_at(values);
  return result;
}

PosteriorSummary SmoothModel::begin_summary(const DrawSource& draws, Random& random) const {
  PosteriorSummary summary;
  const std::vector<Draw> sample = draws.spread(4000);
  summary.check_priors(parameters_, sample, random);
  double diverged = 0;
  for (const Draw& draw : sample) diverged += draw.values.back();
  const double share = diverged / static_cast<double>(sample.size());
  if (share > 0.01) {
    summary.warn(fmt::format(
        "{:.1f}% of the sampler's trajectories diverged, so it may have missed a narrow part of "
        "the posterior. Narrower priors, or fixing a parameter that the data say little about, "
        "can help.",
        100 * share));
  }
  return summary;
}

}  // namespace epiweave
