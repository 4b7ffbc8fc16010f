// Trades each term of the background that varies with time against the national shocks, which can
// take its shape: a coefficient rises, the shocks fall to match, and no mean changes. This is the
// centred half of an interweaving scheme (Yu and Meng 2011).
//
// The trade is a translation, so its Jacobian is 1. Its size is drawn from the normal density that
// the field's prior gives it, which leaves the coefficients' priors for the acceptance ratio.

#include <cmath>
#include <numeric>

#include "models/two_component/sampler/move.hpp"

namespace epiweave::two_component {
namespace {

class InterweavingMove : public Move {
 public:
  explicit InterweavingMove(const Spec& spec) : Move("shock_interweaving") {
    const ShockBasis& basis = *spec.shocks;
    for (const auto& [block, design] :
         {std::pair{kGamma, &spec.terms.gamma}, std::pair{kTrend, &spec.terms.trend},
          std::pair{kTimeCoefficient, &spec.terms.covariates}}) {
      for (std::size_t k = block == kGamma ? 1 : 0; k < spec.blocks[block].size; ++k) {
        if (!spec.blocks[block].is_free(k)) continue;
        // Shocks have mean 0, so the intercept takes the term's mean.
        std::vector<double> shape = design->columns[k];
        shape.resize(basis.length(), double{shape.back()});
        const double mean =
            std::accumulate(shape.begin(), shape.end(), 0.0) / static_cast<double>(shape.size());
        for (double& value : shape) value -= mean;
        terms_.push_back({block, k, mean, shape, basis.cosines.analyse(shape)});
      }
    }
  }

 private:
  struct Term {
    Block block;
    std::size_t element;
    double mean;
    std::vector<double> shape, coefficients;
  };

  void apply(Workspace& work) override {
    const ShockBasis& basis = *work.spec.shocks;
    const std::size_t length = basis.length();
    std::vector<double> national = basis.national_coefficients(work.state.shocks), shift(length);
    const std::vector<double> precision = basis.national_precisions(work.state.parameters);

    Values& values = work.state.parameters.values;
    const auto prior_gain = [&](Block block, std::size_t k, double change) {
      const ScalarPrior& prior = work.spec.blocks[block].priors[k];
      return prior.log_density(values[block][k] + change) - prior.log_density(values[block][k]);
    };
    for (const Term& term : terms_) {
      double slope = 0, curvature = 0;
      for (std::size_t row = 0; row < length; ++row) {
        slope += precision[row] * term.coefficients[row] * national[row];
        curvature += precision[row] * term.coefficients[row] * term.coefficients[row];
      }
      if (!(curvature > 0)) continue;
      const double size = work.random.normal(slope / curvature, 1 / std::sqrt(curvature));
      const double log_ratio =
          prior_gain(term.block, term.element, size) + prior_gain(kGamma, 0, -size * term.mean);
      if (!count(work, work.random.accept(log_ratio))) continue;
      values[term.block][term.element] += size;
      values[kGamma][0] -= size * term.mean;
      for (std::size_t k = 0; k < length; ++k) {
        national[k] -= size * term.coefficients[k];
        shift[k] -= size * term.shape[k];
      }
    }
    basis.shift_national(work.state.shocks, shift);
    work.sync_shocks();
  }

  std::vector<Term> terms_;
};

}  // namespace

MovePointer interweaving_move(const Spec& spec) {
  return spec.shocks && spec.blocks[kGamma].is_free(0) ? std::make_unique<InterweavingMove>(spec)
                                                       : nullptr;
}

}  // namespace epiweave::two_component
