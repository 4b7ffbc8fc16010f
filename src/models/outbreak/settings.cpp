#include "models/outbreak/settings.hpp"

namespace epiweave {

Fields fields_of(BranchingSettings& settings) {
  using namespace field;
  BranchingSettings& s = settings;
  return {
      {"r0", "X", "The mean number that a case infects", real(s.r0, 0, 1e6)},
      {"offspring", "poisson|negbin",
       "Their distribution. Default: negbin if --dispersion is set, else poisson",
       choice(s.offspring)},
      {"dispersion", "K", "Of negbin, whose variance is r0 + r0^2 / K", real(s.dispersion, 1e-6)},
      {"generations", "N", "Stop after this many. Default: no limit", whole(s.generations, 1, 1e7)},
      {"max-size", "N", "Stop an outbreak of this size, as not extinct",
       real(s.max_size, s.initial + 1.0, 1e12)},
      {"initial", "N", "The number of first cases", whole(s.initial, 1, 1e8)},
  };
}

Fields fields_of(NetworkSirSettings& settings) {
  using namespace field;
  NetworkSirSettings& s = settings;
  return {
      {"graph", "FILE", "The contact network, as an edge list"},
      {"units", "FILE", "Its nodes, so that isolated ones count"},
      {"beta", "X", "The rate of infection along an edge", real(s.beta, 0, 1e9)},
      {"gamma", "X", "The rate of recovery", real(s.gamma, 1e-9, 1e9)},
      {"time-step", "X", "0 for continuous time",
       real(s.time_step, s.time_step > 0 ? 1e-9 : 0, 1e9)},
      {"end-time", "X", "Stop then. Default: when nobody is infectious", positive(s.end_time)},
      {"major-share", "X",
       "An outbreak that ends with fewer new cases than this share of the nodes is extinct",
       real(s.major_share, 0, 1)},
      {"initial", "N", "The number of first cases", whole(s.initial, 1, 1e8)},
  };
}

}  // namespace epiweave
