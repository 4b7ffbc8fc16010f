#pragma once

#include "mcmc/slice.hpp"
#include "models/sinr/state.hpp"

namespace epiweave::sinr {

/// The centred updates: each free parameter given the infection times, by slice sampling of its
/// log. Each evaluation needs only a few totals, and unlike a conjugate draw it suits any prior.
/// The shape moves with the mean delay held, since the data tie the rate to it.
class ParameterMoves {
 public:
  explicit ParameterMoves(const Target& target) : target_(target) {}

  void update(State& state, const Stage& stage, Random& random);
  void archive(Archive& archive) { archive(slices_); }

 private:
  const Target& target_;
  std::array<Slice, 3> slices_{Slice(), Slice(), Slice()};
};

}  // namespace epiweave::sinr
