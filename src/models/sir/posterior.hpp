#pragma once

#include "models/common/smooth_model.hpp"
#include "models/sir/curve.hpp"

namespace epiweave::sir {

/// The data of a fit: one series.
struct Series {
  std::vector<std::string> times;
  std::vector<double> counts;  ///< NaN where missing.
  std::string location = "cases";
  double row_days = 1;
  std::optional<double> population{};

  static Series from_tree(const Tree& data);
  Tree to_tree() const;
};

class Posterior : public SmoothModel {
 public:
  Posterior(const Settings& settings, Series series);

  double log_likelihood(const ParameterValues& values, std::span<double> gradient) const override;
  RunLength default_length() const override;
  Tree derive(const DrawSource& draws, Random random) const override;
  Forecast forecast(const DrawSource& draws, std::size_t horizon, Random random) const override;

 private:
  ParameterValues guess() const override;
  std::vector<double> derived_values(const ParameterValues& values) const override;
  int searches() const override { return 8; }
  double target_acceptance() const override { return unknown_scale() ? 0.95 : 0.9; }
  /// An unknown number at risk trades off against the rates along a narrow, curved ridge.
  bool unknown_scale() const {
    return parameters().is_free(kPopulation) || parameters().is_free(kReporting) ||
           (scheme_.asymptomatic && parameters().is_free(kAsymptomaticShare));
  }

  /// Simulated series that start with the data's first row.
  std::vector<std::vector<double>> replicates(const DrawSource& draws, std::size_t rows,
                                              Random& random) const;

  Series series_;
  Scheme scheme_;
  double log_factorials_ = 0;
};

}  // namespace epiweave::sir
