// Checkpoints whose tuning, or whose set of parameters, is not this sampler's.

#include "models/two_component/fixtures.hpp"

namespace epiweave::two_component {
namespace {

class Checkpoints : public testing::Test {
 protected:
  static constexpr std::size_t kWarmup = 30, kSaved = 40;

  static std::unique_ptr<TwoComponentChain> fresh(const Spec& model, MovePointer moves) {
    Random random(2);
    return std::make_unique<TwoComponentChain>(model, dispersed_state(model, random),
                                               std::move(moves), random);
  }
  static void run(Chain& chain, std::size_t from, std::size_t to) {
    for (std::size_t step = from; step < to; ++step) chain.step({step, kWarmup});
  }
  static std::size_t retuning_steps(Chain& chain, std::size_t step) {
    std::size_t steps = 0;
    while (chain.retune({step, kWarmup})) ++steps;
    return steps;
  }
  /// The schedule of some later version.
  MovePointer longer_schedule() const { return cycle(1, schedule(spec), flip_move(spec)); }

  /// Moves whose tuning is as in format 1.
  MovePointer unchanged_schedule() const {
    return cycle(1, imputation_move(spec), segment_moves(spec, false), hamiltonian_move(spec),
                 add_delete_move(spec, 5));
  }

  Bytes in_format_1() {
    Archive archive;
    State& state = old->workspace().state;
    Parameters& parameters = state.parameters;
    for (const Block block : kFormat1Blocks) archive(parameters.values[block]);
    archive(parameters.lambda.changepoints, parameters.lambda.levels, state.graph, state.imputed,
            old->workspace().random, old->checkpoint().moves);
    return archive.take();
  }

  Random random{1};
  Data data = from_tree(
      usable_simulation(options_from(kTamePriors + "missing-share=0.05"), ring_frame(7, 37), random)
          .data);
  Spec spec{options_from(kTamePriors), data};
  std::unique_ptr<TwoComponentChain> old = fresh(spec, schedule(spec));
};

TEST_F(Checkpoints, ANewScheduleKeepsThePositionAndRepeatsAsMuchWarmUp) {
  std::size_t done = 0;
  for (const std::size_t saved : {std::size_t{10}, kSaved}) {
    run(*old, std::exchange(done, saved), saved);
    const auto chain = fresh(spec, longer_schedule());
    from_bytes(to_bytes(*old), *chain);
    EXPECT_EQ(chain->state().parameters.values, old->state().parameters.values);
    EXPECT_EQ(chain->state().parameters.lambda, old->state().parameters.lambda);
    EXPECT_EQ(chain->draw().members, old->draw().members);
    EXPECT_EQ(chain->report().retunings, 1);
    EXPECT_EQ(retuning_steps(*chain, saved), std::min(saved, kWarmup));
    EXPECT_EQ(tally_of(*chain, "hamiltonian").proposed, 0);
  }
}

TEST_F(Checkpoints, TuningAgainCanItselfBeInterrupted) {
  run(*old, 0, kSaved);
  const auto unbroken = fresh(spec, longer_schedule()), first = fresh(spec, longer_schedule()),
             second = fresh(spec, longer_schedule());
  from_bytes(to_bytes(*old), *unbroken);
  from_bytes(to_bytes(*old), *first);
  for (int step = 0; step < 7; ++step) ASSERT_TRUE(first->retune({kSaved, kWarmup}));
  from_bytes(to_bytes(*first), *second);
  EXPECT_EQ(retuning_steps(*second, kSaved), kWarmup - 7);
  run(*second, kSaved, kSaved + 5);
  run(*unbroken, kSaved, kSaved + 5);
  EXPECT_EQ(second->draw(), unbroken->draw());
  EXPECT_EQ(second->report().retunings, 1);
  EXPECT_EQ(tally_of(*unbroken, "hamiltonian").proposed, 5);
}

TEST_F(Checkpoints, ABlockThatTheyLackStartsAfreshAndOneTooManyIsRefused) {
  run(*old, 0, kSaved);
  const Spec wider(options_from(kTamePriors + "trend"), data);
  const auto chain = fresh(wider, schedule(wider));
  const std::vector<double> trend = chain->state().parameters.values[kTrend];
  from_bytes(to_bytes(*old), *chain);
  EXPECT_EQ(chain->state().parameters.values[kTrend], trend);
  EXPECT_EQ(chain->state().parameters.values[kGamma], old->state().parameters.values[kGamma]);
  EXPECT_EQ(retuning_steps(*chain, kSaved), kWarmup);
  EXPECT_THROW(from_bytes(to_bytes(*chain), *fresh(spec, schedule(spec))), std::runtime_error);
}

TEST_F(Checkpoints, Format1IsTunedAgainWhereMovesHaveGone) {
  run(*old, 0, kSaved);
  const auto chain = fresh(spec, schedule(spec));
  from_bytes(in_format_1(), *chain);
  EXPECT_EQ(chain->draw(), old->draw());
  EXPECT_EQ(retuning_steps(*chain, kSaved), kWarmup);
}

TEST_F(Checkpoints, Format1GoesOnBitForBit) {
  old = fresh(spec, unchanged_schedule());
  run(*old, 0, kSaved);
  const auto chain = fresh(spec, unchanged_schedule());
  from_bytes(in_format_1(), *chain);
  for (Chain* one : {old.get(), chain.get()}) run(*one, kSaved, kSaved + 5);
  EXPECT_EQ(chain->draw(), old->draw());
  EXPECT_EQ(chain->report().retunings, 0);
}

TEST_F(Checkpoints, Format1WithTooMuchOrTooLittleTuningIsTunedAgain) {
  old = fresh(spec, unchanged_schedule());
  run(*old, 0, kSaved);
  std::vector<Draw> draws;
  for (const int change : {-9, 9}) {
    Bytes bytes = in_format_1();
    bytes.resize(bytes.size() + change);
    const auto chain = fresh(spec, unchanged_schedule());
    from_bytes(bytes, *chain);
    EXPECT_EQ(chain->draw().members, old->draw().members);
    // What was read before the mismatch showed is gone.
    EXPECT_EQ(tally_of(*chain, "hamiltonian").proposed, 0);
    EXPECT_EQ(retuning_steps(*chain, kSaved), kWarmup);
    draws.push_back(chain->draw());
  }
  EXPECT_EQ(draws[0], draws[1]);
}

}  // namespace
}  // namespace epiweave::two_component
