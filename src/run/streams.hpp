#pragma once

// Every random stream of a run, by purpose. Chains take the stream numbers from 0 and all others
// have high bits set, so simulating and then fitting with one seed reuses no stream.

#include "mcmc/random.hpp"

namespace epiweave {

inline constexpr std::uint64_t kDefaultSeed = 1;

inline Random chain_stream(std::uint64_t seed, std::size_t chain) {
  return Random(seed, chain);
}
inline Random derive_stream(std::uint64_t seed) {
  return Random(seed, std::uint64_t{1} << 60);
}
inline Random simulation_stream(std::uint64_t seed) {
  return Random(seed, std::uint64_t{2} << 60);
}
inline Random forecast_stream(std::uint64_t seed) {
  return Random(seed, 0xF0CA'0000'0000'0000);
}
inline Random replicate_stream(std::uint64_t seed, std::size_t replicate) {
  return Random(seed, (std::uint64_t{3} << 60) + replicate);
}

}  // namespace epiweave
