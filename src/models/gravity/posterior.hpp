#pragma once

#include "models/common/smooth_model.hpp"
#include "models/gravity/likelihood.hpp"

namespace epiweave::gravity {

class Posterior : public SmoothModel {
 public:
  Posterior(const Settings& settings, Spread spread);

  double log_likelihood(const ParameterValues& values, std::span<double> gradient) const override {
    return likelihood_.evaluate(values, gradient);
  }
  RunLength default_length() const override;
  Tree derive(const DrawSource& draws, Random random) const override;

 private:
  ParameterValues guess() const override;
  int searches() const override { return large() ? 3 : 4; }
  double target_acceptance() const override { return large() ? 0.8 : 0.9; }
  bool large() const { return likelihood_.pairs() > 5000; }

  /// The statistics of the source document's table of p-values.
  Statistics statistics_of(const std::vector<std::size_t>& infected) const;
  std::vector<double> new_infections(const std::vector<std::size_t>& infected) const;

  Spread spread_;
  Kernel kernel_;
  Likelihood likelihood_;
};

}  // namespace epiweave::gravity
