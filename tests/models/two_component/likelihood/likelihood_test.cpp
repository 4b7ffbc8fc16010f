#include <cmath>

#include "models/two_component/model/process.hpp"
#include "models/two_component/problems.hpp"

namespace epiweave::two_component {
namespace {

TEST(Likelihood, MatchesAValueWorkedByHand) {
  Data data = ring_frame(2, 1);
  data.by_unit["population"] = {1, 3};
  data.counts = {4, 10, 3, 0};
  const Spec spec(
      options_from("graph=ring period=4 fix=gamma=0.5,0.25,9 fix=lambda=0.6 fix=migration=0.2"),
      data);
  Random random(1);
  const State state = dispersed_state(spec, random);
  // At t = 1 the sine is 1 and the cosine 0.
  const double first = 0.5 * std::exp(0.75) + 0.6 * (4 + 0.2 * 10),
               second = 1.5 * std::exp(0.75) + 0.6 * (10 + 0.2 * 4);
  EXPECT_NEAR(Likelihood(spec, state).total(), 3 * std::log(first) - first - std::log(6) - second,
              1e-5);
}

TEST(Likelihood, StaysEqualToAFreshOneAsTheChainMoves) {
  for (const std::string& variant : kVariants) {
    for (const std::string more : {" sampler=default", " sampler=published", " kernels=plain"}) {
      if (variant == kHistory && more == " sampler=published") continue;
      Problem problem(variant + more, 7, 37);
      const Spec& spec = problem.spec;
      TwoComponentChain chain(spec, true_state(spec, problem.simulation), schedule(spec),
                              problem.random);
      for (std::size_t step = 0; step < 40; ++step) {
        chain.step({step, 0});
        const double fresh = Process(spec, spec.terms, chain.state())
                                 .log_likelihood(completed_counts(spec, chain.state()));
        ASSERT_NEAR(chain.draw().values.back(), fresh, 1e-3)
            << variant << more << ", step " << step;
      }
    }
  }
}

TEST(Likelihood, NonequilibriumMovesLeaveItEqualToAFreshOne) {
  for (const std::string variant : {"", "family=negbin unit-effects lags=3"}) {
    Problem problem(variant, 7, 37);
    const Spec& spec = problem.spec;
    TwoComponentChain chain(spec, true_state(spec, problem.simulation),
                            informed_edge_moves(spec, kNonequilibriumAlone), problem.random);
    for (std::size_t step = 0; step < 40; ++step) {
      chain.step({step, 0});
      const double fresh =
          Process(spec, spec.terms, chain.state()).log_likelihood(spec.data.counts);
      ASSERT_NEAR(chain.draw().values.back(), fresh, 1e-3) << variant << ", step " << step;
    }
  }
}

TEST(Likelihood, AUnitCanChangeSeveralNeighboursAtOnce) {
  const Problem problem("n-edges=0", 7, 37);
  State state = true_state(problem.spec, problem.simulation);
  for (const int other : {1, 2}) state.graph.add_edge(0, other);
  Likelihood likelihood(problem.spec, state);
  likelihood.fits();
  UnitChange change{0, {3, 4, 5}, {1, 2}};
  likelihood.evaluate(change);
  state.graph = Graph(7);
  for (const int other : {3, 4, 5}) state.graph.add_edge(0, other);
  EXPECT_NEAR(change.fit, Likelihood(problem.spec, state).fits()[0], 1e-3);
}

TEST(Likelihood, OnlyShocksKeepSinglePrecisionUnderAPeak) {
  const auto precision = [](const std::string& settings, double peak, std::size_t rows) {
    Data data = ring_frame(3, 100);
    for (std::size_t t = 0; t < rows; ++t) data.counts[3 * t + 1] = peak;
    return Spec(options_from(settings), data).precision;
  };
  EXPECT_EQ(precision("shocks", 60000, 30), Precision::kSingle);
  EXPECT_EQ(precision("", 60000, 30), Precision::kDouble);
  EXPECT_EQ(precision("shocks", 70000, 1), Precision::kDouble);
  EXPECT_EQ(precision("shocks", 60000, 50), Precision::kDouble);
}

TEST(UnitDispersion, ItsSeriesAgreeWithItsSums) {
  const Spec with(options_from("shocks"), ring_frame(2, 5)),
      without(options_from(""), ring_frame(2, 5));
  UnitDispersion series(with), sums(without);
  Random random(1);
  for (int trial = 0; trial < 400; ++trial) {
    std::vector<double> counts(300);
    const double level = std::exp(random.uniform(-2, 9)), logarithm = random.uniform(-22, 6);
    for (double& count : counts) count = random.negative_binomial(level, 0.5);
    for (UnitDispersion* dispersion : {&series, &sums}) {
      dispersion->set_counts(0, counts);
      dispersion->refresh(0, logarithm);
    }
    const double tolerance = 1e-9 * (1 + std::abs(sums.constant()));
    ASSERT_NEAR(series.constant(), sums.constant(), tolerance) << level << ", " << logarithm;
    ASSERT_NEAR(series.constant_slope(0), sums.constant_slope(0), 10 * tolerance);
  }
}

TEST(Likelihood, LargeCountsFallBackToDoublePrecision) {
  const Problem problem("fix=gamma=13,0.1,0.1 fix=lambda=0.3 max-count=1e8 initial-count=1e6", 4,
                        100);
  const State state = true_state(problem.spec, problem.simulation);
  EXPECT_EQ(problem.spec.precision, Precision::kDouble);
  EXPECT_NEAR(Likelihood(problem.spec, state).total(),
              problem.simulation.truth.at("log_likelihood"), 1e-5);
}

}  // namespace
}  // namespace epiweave::two_component
