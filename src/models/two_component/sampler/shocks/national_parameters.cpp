// Slice steps on the national part's sd, persistence and drift, given the shocks.
//
// Those enter only the prior of the constant spatial mode, so a step costs next to nothing. All
// units inform that mode, which is where a centred update mixes best. Many sweeps follow the curve
// along which a very persistent autoregression and a drift stand in for each other.

#include <cmath>

#include "mcmc/slice.hpp"
#include "models/common/bounds.hpp"
#include "models/common/log_product.hpp"
#include "models/two_component/sampler/continuous/learned_information.hpp"

namespace epiweave::two_component {
namespace {

class NationalParameterMove : public Move {
 public:
  NationalParameterMove() : Move("national_parameters") {}

  void archive(Archive& archive) override { archive(slices_); }

 private:
  void apply(Workspace& work) override {
    // A field that starts at 0 would pull its spread down with it.
    if (LearnedInformation::settling(work.stage)) return;
    const ShockBasis& basis = *work.spec.shocks;
    const std::vector<double> national = basis.national_coefficients(work.state.shocks);
    const auto units = static_cast<double>(work.spec.units);
    Spectrum spectrum = basis.spectrum(work.state.parameters);
    const auto log_field_prior = [&] {
      double sum = 0;
      LogProduct variances;
      for (std::size_t row = 0; row < national.size(); ++row) {
        if (basis.cosines.frequencies[row] == 0) continue;
        const double variance =
            SpectrumRow::kLeastVariance + units * spectrum.power(kNational, row);
        sum += units * national[row] * national[row] / variance;
        variances.multiply(variance);
      }
      return -(sum + variances.log()) / 2;
    };
    for (std::size_t step = 0; step < tuning::kNationalSweeps * slices_.size(); ++step) {
      const std::size_t turn = step % slices_.size(), k = FieldParameters::kNationalOnes[turn];
      if (!work.spec.blocks[field_block(k)].is_free()) continue;
      const ScalarPrior& prior = work.spec.blocks[field_block(k)].priors[0];
      double& value = work.state.parameters.values[field_block(k)][0];
      const auto along = [&](double x) {
        const BoundedValue bounded = bounded_value(x, prior);
        spectrum.parameters[k] = value = bounded.value;
        if (k == FieldParameters::kNationalPersistence)
          spectrum.national_fast = TimeSpectrum(basis.cosines, value);
        return prior.log_density(value) + std::log(bounded.stretch) + log_field_prior();
      };
      slices_[turn].step(unbounded_value(value, prior), along, work.stage, work.random);
    }
    work.sync();
  }

  std::array<Slice, 3> slices_{Slice(), Slice(), Slice()};
};

}  // namespace

MovePointer national_parameter_move(const Spec& spec) {
  return spec.shocks ? std::make_unique<NationalParameterMove>() : nullptr;
}

}  // namespace epiweave::two_component
