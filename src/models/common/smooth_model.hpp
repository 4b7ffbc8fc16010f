#pragma once

#include <span>

#include "models/common/parameters.hpp"
#include "models/common/posterior_summary.hpp"

namespace epiweave {

/// A model whose only unknowns are a few numbers in which the likelihood is smooth. It supplies
/// that likelihood with its gradient, and gets a NUTS chain, a layout and calibration scores.
class SmoothModel : public Model {
 public:
  /// Adds the derivative by each parameter to `gradient`, which starts at zero.
  virtual double log_likelihood(const ParameterValues& values,
                                std::span<double> gradient) const = 0;
  double log_likelihood_at(const ParameterValues& values) const;

  const Layout& layout() const override { return layout_; }
  std::unique_ptr<Chain> start(Random random) const override;
  NamedValues scored(const Draw& draw) const override {
    return scores(parameters_.from_draw(draw));
  }

  /// The free parameters, what is derived from them, and the log likelihood.
  NamedValues scores(const ParameterValues& values) const;
  const ParameterSet& parameters() const { return parameters_; }

 protected:
  /// `derived` names the quantities of `derived_values`.
  SmoothModel(ParameterSet parameters, const ParameterSettings& settings,
              std::vector<std::string> derived = {});

  /// Rough values. Chains start their search for the posterior far around them.
  virtual ParameterValues guess() const = 0;
  virtual std::vector<double> derived_values(const ParameterValues& /*values*/) const { return {}; }
  /// From how many points a chain searches.
  virtual int searches() const { return 4; }
  /// Lower is quicker where the posterior is nearly normal, and higher is safer where it is not.
  virtual double target_acceptance() const { return 0.9; }

  /// Starts what `derive` returns, with any warnings about the sampler and the priors.
  PosteriorSummary begin_summary(const DrawSource& draws, Random& random) const;

 private:
  friend class SmoothChain;

  ParameterSet parameters_;
  bool prior_only_;
  std::vector<std::string> derived_;
  Layout layout_;
};

}  // namespace epiweave
