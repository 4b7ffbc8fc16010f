// Flips on the exact likelihood, given the shocks.
//
// With unit effects, each end's background makes room for what the edge brings on average, so that
// only the edge's timing is judged. That translates the background, so the Jacobian for its
// logarithm is the ratio of the old background to the new.

#include <cmath>

#include "models/two_component/sampler/shocks/edge_flips.hpp"

namespace epiweave::two_component {
namespace {

class EffectFlips : public EdgeFlips {
 public:
  explicit EffectFlips(const Spec& spec) : cases_(spec.units), backgrounds_(spec.units) {}

  void begin(Workspace& work) override {
    if (work.spec.prior_only) return;
    const auto dot = work.spec.kernels->dot;
    work.likelihood.for_each_unit(
        [&](auto, std::size_t i) {
          const UnitCells cells = work.likelihood.cells(i);
          cases_[i] = dot(cells.own, cells.valid, cells.length);
          backgrounds_[i] = dot(cells.endemic_time, cells.valid, cells.length);
        },
        work.spec.steps);
    work.likelihood.fits();
  }

  double attempt(Workspace& work, std::array<UnitChange, 2>& ends, double threshold) override {
    const double log_ratio = gain(work, ends[0]) + gain(work, ends[1]);
    if (!(log_ratio > threshold)) return log_ratio;
    for (const UnitChange& change : ends) {
      work.likelihood.commit(change);
      if (change.effect_shift != 0)
        work.state.parameters.values[kUnitEffect][change.unit] += change.effect_shift;
    }
    return log_ratio;
  }

  void finish(Workspace& work) override { work.sync(); }

 private:
  /// Completes one end's change, and returns its part of the log acceptance ratio.
  double gain(const Workspace& work, UnitChange& change) const {
    if (work.spec.prior_only) return 0;
    const Likelihood& likelihood = work.likelihood;
    const Parameters& parameters = work.state.parameters;
    double log_ratio = 0;
    if (work.spec.has(kUnitEffect)) {
      const double cases =
          change.added.empty() ? -cases_[change.removed[0]] : cases_[change.added[0]];
      change.endemic_shift =
          -likelihood.rates().direct(change.unit) * cases / backgrounds_[change.unit];
      const double relative = change.endemic_shift / likelihood.rates().endemic[change.unit];
      if (!(relative > -1)) return kImpossible;
      const double shift = change.effect_shift = std::log1p(relative);
      const double midway = parameters.values[kUnitEffect][change.unit] + shift / 2;
      log_ratio = -shift * (1 + midway / std::pow(parameters.scalar(kUnitSd), 2));
    }
    const double before = likelihood.fits()[change.unit];
    likelihood.evaluate(change);
    return log_ratio + likelihood.power() * (change.fit - before);
  }

  std::vector<double> cases_, backgrounds_;  ///< Sums over time, of lagged counts and of factors.
};

}  // namespace

std::unique_ptr<EdgeFlips> effect_flips(const Spec& spec) {
  return std::make_unique<EffectFlips>(spec);
}

}  // namespace epiweave::two_component
