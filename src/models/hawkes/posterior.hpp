#pragma once

#include "models/common/smooth_model.hpp"
#include "models/hawkes/process.hpp"
#include "models/hawkes/settings.hpp"

namespace epiweave::hawkes {

ParameterSet parameter_set(const Settings& settings);
Rates rates_of(const ParameterValues& values, const Settings& settings);

/// The data of a fit, with `times` in the order of the file.
Tree data_tree(std::vector<double> times, double start, double end);

class Posterior : public SmoothModel {
 public:
  Posterior(const Settings& settings, const Tree& data);

  double log_likelihood(const ParameterValues& values, std::span<double> gradient) const override;
  std::unique_ptr<Chain> start(Random random) const override;
  RunLength default_length() const override;
  Tree derive(const DrawSource& draws, Random random) const override;
  /// Events in each of the next whole units of time.
  Forecast forecast(const DrawSource& draws, std::size_t horizon, Random random) const override;

 private:
  ParameterValues guess() const override;
  int searches() const override { return large() ? 2 : 4; }
  double target_acceptance() const override { return large() ? 0.8 : 0.9; }
  bool large() const { return events_.times.size() > 50000; }
  /// Whether the kernel has a shape, and the likelihood is a sum over pairs of events.
  bool paired() const { return settings_.kernel != Kernel::kExponential; }

  /// Draws for a job that passes over all events once per draw: fewer as events grow.
  std::vector<Rates> affordable(const DrawSource& draws, std::size_t most) const;
  /// A cap on the events of one simulation, for draws with a reproduction number above 1.
  std::size_t most_simulated() const { return 10 * events_.times.size() + 100000; }
  void add_origins(const std::vector<Rates>& sample, PosteriorSummary& summary) const;
  void add_fitted(const std::vector<Rates>& sample, PosteriorSummary& summary,
                  Random& random) const;
  void add_checks(const std::vector<Rates>& sample, PosteriorSummary& summary,
                  Random& random) const;

  Settings settings_;
  std::vector<double> unsorted_;
  Events events_;
};

}  // namespace epiweave::hawkes
