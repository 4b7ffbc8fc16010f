#include <rapidcheck.h>

#include <functional>

#include "mcmc/series.hpp"
#include "models/families/checks.hpp"
#include "models/sinr/chain.hpp"
#include "models/sinr/posterior.hpp"
#include "models/sinr/simulator.hpp"

namespace epiweave::sinr {
namespace {

/// An outbreak of three or more cases, drawn from the prior, with its true state.
struct Drawn {
  Drawn(const Options& given, std::size_t size, Random& random) {
    const auto settings = settings_from<Settings>(given);
    kernel = Kernel::of(settings);
    ParameterValues values;
    Course course;
    do {
      values = parameter_set(settings).draw(random);
      houses.places = Places::scattered(size, 1, random);
      course = simulate_course(
          houses.places, kernel, values, random.below(size), 0,
          [&] { return random.exponential(); }, random);
    } while (std::ranges::count_if(course.notified, [](double time) { return time > 0; }) < 3);
    houses.notified = course.notified;
    houses.removed = course.removed;
    target = std::make_unique<Target>(Target{Outbreak(houses, kernel), parameter_set(settings)});
    std::vector<double> infected(target->outbreak.cases());
    for (std::size_t k = 0; k < infected.size(); ++k)
      infected[k] = course.infected[target->outbreak.house(k)];
    state = std::make_unique<State>(State{values, History(target->outbreak)});
    state->history.assign(infected);
  }

  /// The published formula, pair by pair.
  double naive_log_likelihood(const std::vector<double>& by_case) const {
    const std::size_t size = houses.notified.size();
    std::vector<double> infected(size, kNoLimit);
    for (std::size_t k = 0; k < by_case.size(); ++k)
      infected[target->outbreak.house(k)] = by_case[k];
    const double rate = state->values[kRate], shape = state->values[kShape];
    double sum = 0;
    for (std::size_t j = 0; j < size; ++j) {
      double pressure = 0;
      for (std::size_t i = 0; i < size; ++i) {
        if (infected[i] >= infected[j]) continue;
        const double distance = std::hypot(houses.places.x[i] - houses.places.x[j],
                                           houses.places.y[i] - houses.places.y[j]);
        const double beta =
            state->values[kBeta] * (distance < kernel.threshold ? 1 : kernel.factor);
        sum -= beta * (std::min(houses.removed[i], infected[j]) - infected[i]);
        if (infected[j] <= houses.removed[i]) pressure += beta;
      }
      if (infected[j] == kNoLimit) continue;
      if (infected[j] > std::ranges::min(by_case)) sum += std::log(pressure);
      const double delay = houses.notified[j] - infected[j];
      sum += shape * std::log(rate) - std::lgamma(shape) + (shape - 1) * std::log(delay) -
             rate * delay;
    }
    return sum;
  }

  Kernel kernel;
  Houses houses;
  std::unique_ptr<Target> target;
  std::unique_ptr<State> state;
};

TEST(Sinr, LikelihoodAndItsUpdatesEqualThePairwiseFormula) {
  EXPECT_TRUE(rc::check([](std::uint64_t seed, bool far) {
    Random random(seed);
    const Drawn drawn({{"delay", "gamma"}, {"factor", far ? "0.1" : "0"}, {"prior", "beta=2,30"}},
                      random.bernoulli(0.1) ? 80 : 15, random);
    History& history = drawn.state->history;
    for (int update = 0; update < 30; ++update) {
      const double expected = drawn.naive_log_likelihood(history.infected());
      RC_ASSERT(std::abs(drawn.target->log_likelihood(*drawn.state) - expected) < 1e-8);
      std::vector<double> moved = history.infected();
      const std::size_t which = random.below(moved.size());
      moved[which] = drawn.target->outbreak.notified(which) -
                     random.exponential(drawn.state->values[kRate] / 3);
      const History::Change change = history.consider(which, moved[which]);
      RC_ASSERT(change.possible == std::isfinite(drawn.naive_log_likelihood(moved)));
      if (change.possible) history.apply(change);
    }
  }));
}

// The true state is a draw from the posterior of its own data. A correct move keeps it one, so on
// average no function of the state changes.
void expect_invariance(const std::function<void(const Target&, State&, Random&)>& move,
                       const Options& options) {
  const auto describe = [](const Drawn& drawn) {
    const State& state = *drawn.state;
    const DelayTotals delays = drawn.target->delays(state.history);
    const auto [first, last] = std::ranges::minmax(state.history.infected());
    return std::array{std::log(state.values[kBeta]),  std::log(state.values[kRate]),
                      std::log(state.values[kShape]), std::log(delays.sum),
                      std::log(last - first),         drawn.target->log_likelihood(state)};
  };
  Random random(3);
  std::array<std::vector<double>, 6> changes;
  for (int replicate = 0; replicate < 2000; ++replicate) {
    const Drawn drawn(options, 6, random);
    const auto before = describe(drawn);
    move(*drawn.target, *drawn.state, random);
    const auto after = describe(drawn);
    for (std::size_t k = 0; k < changes.size(); ++k) changes[k].push_back(after[k] - before[k]);
  }
  EXPECT_LT(std::ranges::count(changes.back(), 0), 400) << "the move hardly moves";
  for (std::size_t k = 0; k < changes.size(); ++k) {
    const SeriesMean change = series_mean(changes[k]);
    EXPECT_LE(std::abs(change.mean), 4.5 * change.error + 1e-12) << "statistic " << k;
  }
}

class SinrMove : public testing::TestWithParam<std::string> {};

TEST_P(SinrMove, LeavesThePosteriorInvariant) {
  const std::string& name = GetParam();
  const auto move = [&](const Target& target, State& state, Random& random) {
    // The sizes of steps must not depend on the state.
    const State neutral{{1, 0.3, 1}, state.history};
    TimeMoves times(target, 0.5);
    ParameterMoves parameters(target);
    JointMoves joint(target, neutral);
    for (int repeat = 0; repeat < (name == "parameters" ? 3 : 60); ++repeat) {
      const std::size_t which = random.below(target.outbreak.cases());
      if (name == "redraw") times.redraw(state, which, {}, random);
      if (name == "nudge") times.nudge(state, which, {}, random);
      if (name == "parameters") parameters.update(state, {}, random);
      if (name == "noncentred") joint.noncentred(state, 0.25, {}, random);
      if (name == "shift") joint.shift(state, repeat % JointMoves::kVersions, {}, random);
      if (name == "stretch") joint.stretch(state, repeat % JointMoves::kVersions, {}, random);
      if (name == "reshape") joint.reshape(state, {}, random);
    }
  };
  expect_invariance(move, {{"delay", "gamma"}});
  if (name == "stretch" || name == "reshape") {
    expect_invariance(move, {{"delay", "gamma"}, {"fix", "beta=0.5"}, {"fix", "r=2"}});
  }
}

INSTANTIATE_TEST_SUITE_P(Moves, SinrMove,
                         testing::Values("redraw", "nudge", "parameters", "noncentred", "shift",
                                         "stretch", "reshape"),
                         [](const auto& move) { return move.param; });

constexpr const char* kThreeHouses =
    "id,x,y,notified,removed\na,0,0,1,2\nb,0,0.2,9,9.5\nc,0,0.4,5,6\nd,1,1,,\n";

TEST(Sinr, WithTheLikelihoodOffParametersFollowTheirPriors) {
  const Options options =
      with_defaults(sinr_family(), {{"prior-only", "true"}, {"prior", "r=gamma(4,2)"}});
  const auto model = sinr_family().bind(options, read_text(sinr_family(), kThreeHouses));
  const DrawsInMemory draws = sample_chain(*model, {500, 20000});
  EXPECT_TRUE(has_moments(series_of(*model, draws, "beta"), 1, 1));
  EXPECT_TRUE(has_moments(series_of(*model, draws, "notification_rate"), 2, 1));
}

TEST(Sinr, TheIndexCaseHasItsExactProbability) {
  // With no removal in between, either case is first, and the other follows at the rate beta.
  // Integrating over both times gives the later-notified one the weight 1 / (r + beta), and the
  // earlier one that plus what it gains from the gap between the notifications.
  const double r = 1, beta = 0.5, gap = 0.7;
  const double later = 1 / (r + beta);
  const double earlier =
      2 * r / (r * r - beta * beta) * std::exp((r - beta) * gap) - 1 / (r - beta);
  const Options options = with_defaults(sinr_family(), {{"fix", "beta=0.5"}, {"fix", "r=1"}});
  const auto model = sinr_family().bind(
      options, read_text(sinr_family(), "x,y,notified,removed\n0,0,0,5\n0,0,0.7,5\n"));
  const DrawsInMemory draws = sample_chain(*model, {200, 20000});
  std::vector<double> first;
  for (const Draw& draw : draws.by_chain[0])
    first.push_back(draw.values.rbegin()[1] < draw.values.back() ? 1 : 0);
  const double share = earlier / (earlier + later);
  EXPECT_TRUE(has_moments(first, share, std::sqrt(share * (1 - share))));
  EXPECT_NEAR(model->derive(draws, Random(1)).at("cases", "index_probability").numbers[0], share,
              0.03);
}

TEST(Sinr, StartsFromAPossibleStateDespiteLongGaps) {
  const Options options = with_defaults(sinr_family(), {{"factor", "0"}});
  const auto model = sinr_family().bind(options, read_text(sinr_family(), kThreeHouses, options));
  for (int seed = 0; seed < 20; ++seed) {
    EXPECT_TRUE(
        std::isfinite(model->start(Random(seed))->draw().values[model->layout().offset("lp")]));
  }
}

TEST(Sinr, BadInputNamesTheRowAndTheCause) {
  const auto said = [](const std::string& row, const Options& options = {}) {
    return complaint(sinr_family(), kThreeHouses + row + "\n", options);
  };
  EXPECT_THAT(said("e,0,0,4,3"), names_both("line 6", "before its notification"));
  EXPECT_THAT(said("e,0,0,,3"), names_both("line 6", "no notification"));
  EXPECT_THAT(said("e,0,0,3,"), names_both("line 6", "no removal"));
  EXPECT_THAT(said("a,0,0,3,4"), names_both("line 6", "twice"));
  EXPECT_THAT(said("e,5,5,3,4", {{"factor", "0"}}), names_both("line 6", "no chain"));
}

}  // namespace
}  // namespace epiweave::sinr
