// Hamiltonian Monte Carlo on the national shock and the intercept alone.
//
// The field's paths take every row to be as informative as a typical one. Rows with next to no
// cases, as before an epidemic begins, leave the national shock hundreds of times freer than that,
// and those paths would take thousands of steps to cross it.
//
// The mass matrix is tridiagonal: the precision of an autoregression that is at least the prior's
// at every frequency, plus each row's cases, which bound what its counts tell.

#include <algorithm>
#include <cmath>

#include "mcmc/hamiltonian.hpp"
#include "models/two_component/sampler/continuous/learned_information.hpp"
#include "models/two_component/sampler/shocks/national_shift.hpp"

namespace epiweave::two_component {
namespace {

/// The Cholesky factor L of that matrix.
class BidiagonalRoot : public Whitening {
 public:
  BidiagonalRoot(const Workspace& work, const std::vector<double>& precisions)
      : diagonal_(row_totals(work, &UnitCells::counts,
                             std::vector<double>(work.spec.units, work.likelihood.power()))),
        below_(precisions.size()) {
    const double step = std::ranges::max(precisions) / 4;
    double level = 0;
    for (std::size_t row = 0; row < precisions.size(); ++row) {
      level = std::max(level,
                       precisions[row] - step * (2 - 2 * work.spec.shocks->cosines.cosines[row]));
    }
    // An empty row still has a mean, of up to about one case.
    for (double& cases : diagonal_) cases += 1;
    diagonal_.resize(precisions.size());
    for (std::size_t t = 0; t < diagonal_.size(); ++t) {
      const double steps = t == 0 || t + 1 == diagonal_.size() ? step : 2 * step;
      if (t > 0) below_[t] = -step / diagonal_[t - 1];
      diagonal_[t] = std::sqrt(diagonal_[t] + level + steps - below_[t] * below_[t]);
    }
  }

  void whiten(std::span<double> v) const override {
    for (std::size_t t = 0; t < v.size(); ++t)
      v[t] = (v[t] - (t > 0 ? below_[t] * v[t - 1] : 0)) / diagonal_[t];
  }
  void colour(std::span<double> v) const override {
    for (std::size_t t = v.size(); t-- > 0;)
      v[t] = (v[t] - (t + 1 < v.size() ? below_[t + 1] * v[t + 1] : 0)) / diagonal_[t];
  }

 private:
  std::vector<double> diagonal_, below_;
};

class NationalMove : public Move {
 public:
  NationalMove() : Move("national_shock") {}

  std::vector<MoveTally> tallies() const override { return {sampler_.tally("national_shock")}; }
  void archive(Archive& archive) override { archive(sampler_); }

 private:
  void apply(Workspace& work) override {
    if (LearnedInformation::settling(work.stage)) return;
    NationalShift national(work);
    const BidiagonalRoot root(work, national.precisions());
    const auto density = [&](std::span<const double> x, std::span<double> gradient) {
      const std::vector<double> shift(x.begin(), x.end());
      std::ranges::copy(national.log_prior_slopes(shift), gradient.begin());
      return national.log_prior(shift) + work.likelihood.gain_of_backgrounds(shift, gradient);
    };
    std::vector<double> shift(national.precisions().size());
    if (sampler_.step(shift, density, root, work.stage, work.random))
      national.make(std::move(shift));
  }

  Hamiltonian sampler_;
};

}  // namespace

MovePointer national_move(const Spec& spec) {
  return NationalShift::possible(spec) ? std::make_unique<NationalMove>() : nullptr;
}

}  // namespace epiweave::two_component
