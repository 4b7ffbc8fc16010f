#include "models/two_component/sampler/graph/edge_proposals.hpp"

#include <cmath>
#include <numeric>

namespace epiweave::two_component {
namespace {

constexpr std::size_t kMostSlots = 255;

}  // namespace

NeighbourProposal::NeighbourProposal(std::size_t units)
    : units_(units), size_(units + 64), slots_(units * size_), counts_(units * units) {
  for (std::size_t count = 0; count <= kMostSlots; ++count) {
    const double share = static_cast<double>(count) / static_cast<double>(size_);
    log_of_count_.push_back(
        std::log((share * (tuning::kUniformEvery - 1) + 1 / static_cast<double>(units)) /
                 tuning::kUniformEvery));
  }
}

void NeighbourProposal::fill(std::size_t unit, std::span<const double> weights) {
  const double scale =
      static_cast<double>(size_) / std::accumulate(weights.begin(), weights.end(), 0.0);
  std::uint16_t* slots = &slots_[unit * size_];
  // Slots that are left over name the unit itself, which no move takes up.
  std::fill_n(slots, size_, unit);
  double due = 0.5;
  std::size_t filled = 0;
  for (std::size_t other = 0; other < units_; ++other) {
    due += weights[other] * scale;
    const auto whole = static_cast<std::size_t>(due);
    const std::size_t count = std::min({whole, kMostSlots, size_ - filled});
    due -= static_cast<double>(whole);
    counts_[unit * units_ + other] = static_cast<std::uint8_t>(count);
    std::fill_n(slots + filled, count, other);
    filled += count;
  }
}

EdgeProposals::EdgeProposals(std::size_t units)
    : likely_(units), degrees_(units), recent_degrees_(units) {}

void EdgeProposals::observe(const Graph& graph) {
  recent_.resize(pair_count(degrees_.size()));
  for (const std::uint32_t pair : graph.pair_indices()) recent_[pair] += 1;
  for (int unit = 0; unit < graph.nodes(); ++unit) recent_degrees_[unit] += graph.degree(unit);
  observed_ += 1;
}

void EdgeProposals::learn(const Workspace& work, const EdgeSurrogate& surrogate, double weight,
                          double trust) {
  const std::size_t units = degrees_.size();
  frequencies_.resize(recent_.size());
  for (std::size_t pair = 0; pair < recent_.size(); ++pair) {
    frequencies_[pair] +=
        static_cast<float>(weight * (recent_[pair] / observed_ - frequencies_[pair]));
  }
  for (std::size_t i = 0; i < units; ++i)
    degrees_[i] += weight * (recent_degrees_[i] / observed_ - degrees_[i]);
  std::ranges::fill(recent_, 0);
  std::ranges::fill(recent_degrees_, 0);
  observed_ = 0;

  const double strength = work.likelihood.rates().migration * surrogate.strength(work);
  const std::size_t edges = std::min(work.state.graph.edge_count(), pair_count(units) - 1);
  const auto fill = [&](std::size_t /*block*/, std::size_t i) {
    // How often warm-up saw each edge, and a share for those that score well but went unseen.
    const auto a = static_cast<int>(i);
    std::vector<double> weights(units);
    for (int b = 0; b < static_cast<int>(units); ++b) {
      if (b == a) continue;
      const double log_odds = work.likelihood.power() * surrogate.score(a, b).at(strength) +
                              work.edge_prior.log_odds(a, b, edges);
      weights[b] = std::exp(trust * std::fmin(std::fmax(log_odds, -30), 0));
    }
    const double scale = tuning::kUnseenShare * (degrees_[i] + 1) /
                         std::accumulate(weights.begin(), weights.end(), 0.0);
    for (int b = 0; b < static_cast<int>(units); ++b) {
      if (b != a) weights[b] = scale * weights[b] + frequencies_[pair_index(a, b)];
    }
    likely_.fill(i, weights);
  };
  work.likelihood.for_each_unit(fill, 4 * units);
}

void EdgeProposals::archive(Archive& archive) {
  archive(likely_, degrees_, frequencies_, recent_, recent_degrees_, observed_);
}

}  // namespace epiweave::two_component
