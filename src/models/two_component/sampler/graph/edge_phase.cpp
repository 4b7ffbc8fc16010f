#include "models/two_component/sampler/graph/edge_phase.hpp"

#include <numeric>

namespace epiweave::two_component {

EdgePhase::EdgePhase(Workspace& work, const EdgeSurrogate& estimate, const EdgeProposals& learned,
                     Compensation kind)
    : surrogate(estimate),
      proposals(learned),
      curves(surrogate.curves(work, kind)),
      strength(work.likelihood.rates().migration * surrogate.strength(work)),
      power(work.likelihood.power()),
      order(work.spec.units),
      group_of(work.spec.units) {
  std::iota(order.begin(), order.end(), 0);
  work.likelihood.fits();
}

void EdgePhase::split(Workspace& work, std::size_t count) {
  groups = count;
  log_odds = work.edge_prior.draw_common_term(work.state.graph, work.random);
  work.random.shuffle(order);
  for (std::size_t group = 0; group < groups; ++group) {
    for (const int unit : members(group)) group_of[unit] = static_cast<std::uint8_t>(group);
  }
}

}  // namespace epiweave::two_component
