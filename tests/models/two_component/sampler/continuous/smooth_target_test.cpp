#include "models/two_component/sampler/continuous/smooth_target.hpp"

#include <cmath>

#include "models/two_component/problems.hpp"

namespace epiweave::two_component {
namespace {

TEST(SmoothTarget, GradientsMatchFiniteDifferences) {
  for (const std::string& variant : kVariants) {
    const Problem problem(variant + " kernels=plain", 7, 37);
    Workspace work(problem.spec, true_state(problem.spec, problem.simulation), problem.random);
    work.likelihood.set_power(0.7);
    SmoothTarget target(problem.spec);
    std::vector<double> x = target.enter(work), gradient(x.size());
    target.log_density(work, x, gradient);
    for (std::size_t k = 0; k < x.size(); ++k) {
      std::vector<double> above = x, below = x, ignored(x.size());
      above[k] += 1e-5;
      below[k] -= 1e-5;
      const double slope =
          (target.log_density(work, above, ignored) - target.log_density(work, below, ignored)) /
          2e-5;
      EXPECT_NEAR(gradient[k], slope, 1e-5 * (1 + std::abs(slope)))
          << variant << ", coordinate " << k;
    }
  }
}

}  // namespace
}  // namespace epiweave::two_component
