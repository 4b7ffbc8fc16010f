#include "models/two_component/sampler/graph/node_block.hpp"

#include <cmath>

namespace epiweave::two_component {

void NodeBlock::redraw(int centre) {
  gather(centre, tuning::kBlockDraws);
  mix(1);
  commit_far_ends();
}

void NodeBlock::mix(double share) {
  const auto count =
      static_cast<std::size_t>(std::ceil(share * static_cast<double>(candidates_.size())));
  const bool backwards = random_.bernoulli(0.5);
  for (int done = 0; done < 4; ++done) {
    const int part = backwards ? 3 - done : done;
    if (part == 0 && trades_) trade(2, tuning::kPairTrades * count);
    if (part == 1 && trades_) trade(3, tuning::kTripleTrades * count);
    if (part == 2) flip(count, backwards);
    if (part == 3) group_.walk_effect(centre_, random_);
  }
}

void NodeBlock::commit_far_ends() {
  for (const Candidate& candidate : candidates_) {
    if (candidate.linked != candidate.far.added.empty()) group_.commit(candidate.far);
  }
}

void NodeBlock::gather(int centre, double draws, int held) {
  centre_ = centre;
  const EdgePhase& phase = group_.phase();
  const NeighbourProposal& proposal = phase.proposals.likely();
  draws *= phase.proposals.typical_degree(centre_) + 1;
  phase.draw_in_group(proposal, centre_, static_cast<std::size_t>(random_.poisson(draws)), random_,
                      drawn_);
  const std::vector<int>& neighbours = group_[centre_].neighbours;
  drawn_.insert(drawn_.end(), neighbours.begin(), neighbours.end());
  std::ranges::sort(drawn_);
  drawn_.erase(std::unique(drawn_.begin(), drawn_.end()), drawn_.end());
  std::erase(drawn_, held);
  random_.shuffle(drawn_);

  candidates_.clear();
  for (const int other : drawn_) {
    Candidate& candidate =
        candidates_.emplace_back(Candidate{{other}, std::ranges::count(neighbours, other) > 0});
    (candidate.linked ? candidate.far.removed : candidate.far.added).push_back(centre_);
    const double chance = -std::expm1(-draws * std::exp(proposal.log_probability(centre_, other)));
    candidate.log_odds = (candidate.linked ? -1 : 1) * group_.assess(candidate.far) +
                         phase.log_odds + group_.prior().pair_term(centre_, other) -
                         std::log(chance);
  }
}

void NodeBlock::flip(std::size_t count, bool backwards) {
  const std::size_t first = random_.below(candidates_.size());
  for (std::size_t k = 0; k < count; ++k) {
    Candidate& candidate = candidates_[(first + (backwards ? count - k : k)) % candidates_.size()];
    attempt(std::array{&candidate}, tallies_[candidate.linked ? 1 : 0]);
  }
}

void NodeBlock::trade(std::size_t size, std::size_t trials) {
  for (; trials > 0; --trials) {
    std::array<Candidate*, 3> picked{};
    std::size_t count = 0, linked = 0;
    double incidence = 0;
    for (; count < size; ++count) {
      Candidate* candidate = &candidates_[random_.below(candidates_.size())];
      if (std::ranges::count(picked, candidate) > 0) break;
      picked[count] = candidate;
      linked += candidate->linked ? 1 : 0;
      incidence += (candidate->linked ? -1 : 1) * group_[candidate->far.unit].level;
    }
    // The same for the trade that would undo this one.
    if (count == size && linked > 0 && linked < size &&
        random_.accept_seldom(-group_[centre_].half_curvature * incidence * incidence))
      attempt({picked.data(), size}, tallies_[size]);
  }
}

void NodeBlock::attempt(std::span<Candidate* const> chosen, MoveTally& tally) {
  UnitChange change{centre_};
  double log_ratio = 0;
  for (const Candidate* candidate : chosen) {
    (candidate->linked ? change.removed : change.added).push_back(candidate->far.unit);
    log_ratio += candidate->linked ? -candidate->log_odds : candidate->log_odds;
  }
  tally.proposed += 1;
  if (!random_.accept(log_ratio + group_.assess(change))) return;
  tally.accepted += 1;
  group_.commit(change);
  for (Candidate* candidate : chosen) candidate->linked = !candidate->linked;
}

}  // namespace epiweave::two_component
