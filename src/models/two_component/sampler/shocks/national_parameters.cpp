// Slice steps on the national part's sd, persistence and drift, given the shocks.
//
// Those enter only the prior of the constant spatial mode, so a step costs next to nothing. All
// units inform that mode, which is where a centred update mixes best.
//
// A persistent autoregression and a drift stand in for each other, as long as their innovations add
// up to the same variance. So the step on the persistence keeps that, and so does one on the angle
// between the two innovations' sds. The first scales the sd, whose factor is its Jacobian. The
// second is a rotation.

#include <cmath>
#include <numbers>

#include "mcmc/slice.hpp"
#include "models/common/bounds.hpp"
#include "models/common/log_product.hpp"
#include "models/two_component/sampler/continuous/learned_information.hpp"

namespace epiweave::two_component {
namespace {

constexpr std::size_t kSd = FieldParameters::sd(kNational),
                      kDrift = FieldParameters::drift(kNational),
                      kPersistence = FieldParameters::kNationalPersistence;

/// The posterior of the three, given the national shocks.
class NationalPosterior {
 public:
  explicit NationalPosterior(const Workspace& work)
      : spec_(work.spec),
        national_(spec_.shocks->national_coefficients(work.state.shocks)),
        spectrum_(spec_.shocks->spectrum(work.state.parameters)) {}

  bool is_free(std::size_t k) const { return spec_.blocks[field_block(k)].is_free(); }
  const ScalarPrior& prior(std::size_t k) const { return spec_.blocks[field_block(k)].priors[0]; }
  double operator[](std::size_t k) const { return spectrum_.parameters[k]; }
  void set(std::size_t k, double value) {
    spectrum_.parameters[k] = value;
    if (k == kPersistence) spectrum_.national_fast = TimeSpectrum(spec_.shocks->cosines, value);
  }
  /// The sd of its innovations, over kSd or kDrift.
  double innovation(std::size_t k) const {
    return std::sqrt((k == kSd ? spectrum_.national_fast : spectrum_.national_slow).innovation);
  }

  double log_density() const {
    const auto units = static_cast<double>(spec_.units);
    double sum = 0;
    LogProduct variances;
    for (std::size_t row = 0; row < national_.size(); ++row) {
      if (spec_.shocks->cosines.frequencies[row] == 0) continue;
      const double variance = SpectrumRow::kLeastVariance + units * spectrum_.power(kNational, row);
      sum -= units * national_[row] * national_[row] / variance / 2;
      variances.multiply(variance);
    }
    for (const std::size_t k : FieldParameters::kNationalOnes)
      sum += is_free(k) ? prior(k).log_density((*this)[k]) : 0;
    return sum - variances.log() / 2;
  }

 private:
  const Spec& spec_;
  std::vector<double> national_;
  Spectrum spectrum_;
};

class NationalParameterMove : public Move {
 public:
  explicit NationalParameterMove(int turns) : Move("national_parameters"), turns_(turns) {}

  void archive(Archive& archive) override { archive(slices_, turning_); }
  int tuning_version() const override { return 2; }

 private:
  void apply(Workspace& work) override {
    // A field that starts at 0 would pull its spread down with it.
    if (LearnedInformation::settling(work.stage)) return;
    NationalPosterior at(work);
    for (int turn = 0; turn < turns_; ++turn) {
      for (std::size_t k = 0; k < slices_.size(); ++k)
        step(work, at, FieldParameters::kNationalOnes[k], slices_[k]);
      if (at.is_free(kSd) && at.is_free(kDrift)) rotate(work, at);
    }
    for (const std::size_t k : FieldParameters::kNationalOnes)
      work.state.parameters.values[field_block(k)][0] = at[k];
    work.sync();
  }

  static void step(Workspace& work, NationalPosterior& at, std::size_t k, Slice& slice) {
    if (!at.is_free(k)) return;
    const double innovation = at[kSd] * at.innovation(kSd);
    const auto along = [&](double x) {
      const BoundedValue bounded = bounded_value(x, at.prior(k));
      at.set(k, bounded.value);
      const bool scaling = k == kPersistence && at.is_free(kSd);
      if (scaling) at.set(kSd, innovation / at.innovation(kSd));
      return at.log_density() + std::log(bounded.stretch / (scaling ? at.innovation(kSd) : 1));
    };
    slice.step(unbounded_value(at[k], at.prior(k)), along, work.stage, work.random);
  }

  void rotate(Workspace& work, NationalPosterior& at) {
    const double fast = at[kSd] * at.innovation(kSd), slow = at[kDrift] * at.innovation(kDrift);
    const auto along = [&](double angle) {
      at.set(kSd, std::hypot(fast, slow) * std::cos(angle) / at.innovation(kSd));
      at.set(kDrift, std::hypot(fast, slow) * std::sin(angle) / at.innovation(kDrift));
      return at.log_density();
    };
    turning_.step(std::atan2(slow, fast), along, work.stage, work.random, 0, std::numbers::pi / 2);
  }

  int turns_;
  std::array<Slice, 3> slices_{Slice(), Slice(), Slice()};
  Slice turning_;
};

}  // namespace

MovePointer national_parameter_move(const Spec& spec, int turns) {
  return spec.shocks ? std::make_unique<NationalParameterMove>(turns) : nullptr;
}

}  // namespace epiweave::two_component
