#include "models/two_component/sampler/graph/edge_phase.hpp"

#include <numeric>

#include "base/special.hpp"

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
  if (!work.edge_prior.collapsed()) {
    log_odds = work.edge_prior.common_term(0);
  } else {
    const auto edges = static_cast<double>(work.state.graph.edge_count());
    const Conjugate& prior = work.spec.edge_prior;
    log_odds = logit(work.random.beta(
        prior.a + edges, prior.b + static_cast<double>(pair_count(order.size())) - edges));
  }
  work.random.shuffle(order);
  for (std::size_t group = 0; group < groups; ++group) {
    for (const int unit : members(group)) group_of[unit] = static_cast<std::uint8_t>(group);
  }
}

}  // namespace epiweave::two_component
