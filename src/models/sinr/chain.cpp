#include "models/sinr/chain.hpp"

#include "models/sinr/posterior.hpp"

namespace epiweave::sinr {

SinrChain::SinrChain(const Posterior& posterior, Random random)
    : posterior_(posterior),
      random_(random),
      state_(initial_state(posterior.target(), random_)),
      times_(posterior.target(), 0.3 / state_.values[kRate]),
      parameters_(posterior.target()),
      joint_(posterior.target(), state_) {}

void SinrChain::step(const Stage& stage) {
  const Target& target = posterior_.target();
  const std::size_t cases = target.outbreak.cases();
  const std::size_t rounds = std::min<std::size_t>(1 + cases / 50, 4);
  for (std::size_t round = 0; round < rounds; ++round) {
    for (std::size_t which = round; which < cases; which += rounds) {
      times_.update(state_, which, stage, random_);
    }
    // The first-notified cases pin the others down, so they move more often.
    for (std::size_t which = 0; which < cases / 16; ++which) {
      times_.update(state_, which, stage, random_);
    }
    parameters_.update(state_, stage, random_);
    if (target.parameters.is_free(kRate) && posterior_.noncentred_share() > 0) {
      joint_.noncentred(state_, posterior_.noncentred_share(), stage, random_);
    }
    if (target.parameters.is_free(kShape)) joint_.reshape(state_, stage, random_);
    for (std::size_t version = 0; version < JointMoves::kVersions; ++version) {
      joint_.shift(state_, version, stage, random_);
      joint_.stretch(state_, version, stage, random_);
    }
  }
  // This clears the rounding error that single updates gather in the totals.
  state_.history.assign(std::vector(state_.history.infected()));
}

Draw SinrChain::draw() const {
  return posterior_.to_draw(state_);
}

std::vector<MoveTally> SinrChain::tallies() const {
  std::vector<MoveTally> all = times_.tallies();
  for (MoveTally& tally : joint_.tallies()) all.push_back(std::move(tally));
  return all;
}

}  // namespace epiweave::sinr
