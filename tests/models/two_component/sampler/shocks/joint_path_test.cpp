#include "models/two_component/sampler/shocks/joint_path.hpp"

#include <cmath>

#include "models/two_component/problems.hpp"

namespace epiweave::two_component {
namespace {

/// Neal's funnel, apart from the model: two cells with the sd exp(v), where v is standard normal.
class Funnel : public LatentTarget {
 public:
  explicit Funnel(Precision precision) : LatentTarget(precision, 1, kCells) {}

  std::size_t size() const override { return 1; }
  double lowest(std::size_t /*k*/) const override { return -kNoLimit; }
  std::vector<double> enter(Workspace& /*work*/) override {
    standardised.write(0, cells);
    return {v};
  }
  void place(Workspace& /*work*/, std::span<const double> y) override {
    placed_v_ = y[0];
    standardised.read(0, placed_);
  }
  double differentiate(const Workspace& /*work*/, std::span<const double> y,
                       std::span<double> gradient) override {
    const double precision = std::exp(-2 * y[0]);
    double squares = 0;
    for (std::size_t k = 0; k < kCells; ++k) {
      force.set(0, k, -precision * placed_[k]);
      squares += precision * placed_[k] * placed_[k];
    }
    gradient[0] = squares - kCells - y[0];
    return -(squares + y[0] * y[0]) / 2 - kCells * y[0];
  }
  void leave(Workspace& /*work*/) override {
    v = placed_v_;
    cells = placed_;
  }

  static constexpr std::size_t kCells = 2;
  double v = 0;
  std::array<double, kCells> cells{};

 private:
  double placed_v_ = 0;
  std::array<double, kCells> placed_{};
};

// Steps of 2 are unstable wherever v is below 0, so only halved ones move a chain there.
TEST(JointPath, HalvedStepsAreReversibleAndMoveInAFunnelsNeck) {
  const Problem problem(
      "shocks graph=none prior-only fix=gamma=1,0,0 fix=lambda=0.3 fix=steady_share=0", 2, 4);
  Workspace work(problem.spec, true_state(problem.spec, problem.simulation), Random(1));
  work.stage = {1, 0};
  Funnel funnel(problem.spec.precision);
  JointTarget target(problem.spec, funnel);
  ASSERT_EQ(target.shared(), 1);
  JointPath path(problem.spec, target);
  double step_size = 2;
  from_bytes(to_bytes(step_size), path);
  ArrowMatrix metric(1, 0, 0);
  metric.diagonal(0) = 3;

  // From exact draws, a reversible move raises a statistic as often as it lowers it.
  const auto statistics = [&] {
    const double radius = std::hypot(funnel.cells[0], funnel.cells[1]) / std::exp(funnel.v);
    return std::array{funnel.v, funnel.v * funnel.v, radius, funnel.v * radius};
  };
  std::array<std::vector<double>, 4> signs;
  std::vector<double> neck_moves;
  for (int draw = 0; draw < 100000; ++draw) {
    const double start = funnel.v = work.random.normal();
    for (double& cell : funnel.cells) cell = work.random.normal(0, std::exp(start));
    const auto before = statistics();
    const bool moved = path.step(work, target.enter(work), metric, 1, 2);
    if (start < -1.3 && start > -1.8) neck_moves.push_back(moved ? 1 : 0);
    const auto after = statistics();
    for (std::size_t k = 0; k < signs.size(); ++k)
      signs[k].push_back(moved ? std::copysign(1, after[k] - before[k]) : 0);
  }
  for (const auto& sign : signs) EXPECT_TRUE(mean_matches(sign, 0));
  EXPECT_GT(sample_mean(neck_moves), 0.5);
}

}  // namespace
}  // namespace epiweave::two_component
