#include "models/two_component/sampler/shocks/edge_offers.hpp"

#include <cmath>
#include <numeric>

#include "base/special.hpp"
#include "models/two_component/likelihood/parallel.hpp"

namespace epiweave::two_component {
namespace {

/// The prior log odds that all pairs share. A density that is integrated out is drawn, so that
/// edges are independent.
double common_odds(Workspace& work) {
  if (!work.edge_prior.collapsed()) return work.edge_prior.common_term(0);
  const auto edges = static_cast<double>(work.state.graph.edge_count());
  const double gaps = static_cast<double>(pair_count(work.spec.units)) - edges;
  return logit(work.random.beta(work.spec.edge_prior.a + edges, work.spec.edge_prior.b + gaps));
}

/// Each offer goes in the round after the last one that has either of its units.
std::vector<EdgeRound> rounds_of(std::span<const EdgeOffer> offers, std::size_t units) {
  std::vector<EdgeRound> rounds;
  std::vector<std::size_t> free_from(units);
  for (const EdgeOffer& offer : offers) {
    const std::size_t round = std::max(free_from[offer.low], free_from[offer.high]);
    free_from[offer.low] = free_from[offer.high] = round + 1;
    if (round == rounds.size()) rounds.emplace_back();
    rounds[round].push_back(offer);
  }
  return rounds;
}

}  // namespace

EdgeOffers::EdgeOffers(const Spec& spec)
    : log_evidence_(pair_count(spec.units)), learned_(log_evidence_) {}

double EdgeOffers::log_chance(double log_root, double power, double least) {
  const double factor = std::log(tuning::kEdgeOffers), most = std::log(tuning::kMostPairShare);
  return std::clamp(factor + power * log_root, least, most);
}

void EdgeOffers::adopt(Workspace& work) {
  log_evidence_ = learned_;
  const double common = common_odds(work), least = std::log(tuning::kLeastPairShare);
  const auto offers = [&](double power) {
    double sum = 0;
    for (int high = 0, units = work.state.graph.nodes(); high < units; ++high) {
      for (int low = 0; low < high; ++low) {
        const double prior = common + work.edge_prior.pair_term(low, high);
        sum += std::exp(log_chance(log_evidence_[pair_index(low, high)] + prior / 2, power, least));
      }
    }
    return sum;
  };
  const double wanted = tuning::kOffersPerUnit * static_cast<double>(work.spec.units) +
                        tuning::kOffersPerEdge * static_cast<double>(work.state.graph.edge_count());
  double low = tuning::kLeastOfferPower, high = tuning::kMostOfferPower;
  for (int halving = 0; halving < 5; ++halving) {
    power_ = (low + high) / 2;
    (offers(power_) > wanted ? low : high) = power_;
  }
}

std::vector<EdgeRound> EdgeOffers::draw_pairs(Workspace& work) const {
  const bool exploring = work.stage.step * 100 < work.stage.warmup * tuning::kAdaptationPercent;
  const double least = std::log(exploring ? tuning::kExploredPairShare : tuning::kLeastPairShare);
  const double common = common_odds(work);
  const std::size_t units = work.spec.units;
  const std::uint64_t seed = work.random();
  std::vector<EdgeRound> offers(units);
  for_each_task(units, units >= tuning::kFewestSplitUnits, [&](std::size_t task) {
    // Short and long rows alternate, so that any run of tasks has its share.
    const auto high = static_cast<int>(task % 2 == 0 ? task / 2 : units - 1 - task / 2);
    Random random(seed, task);
    std::vector<char> linked(high);
    for (const int low : work.state.graph.neighbours(high)) {
      if (low < high) linked[low] = 1;
    }
    for (int low = 0; low < high; ++low) {
      const double prior = common + work.edge_prior.pair_term(low, high);
      const double chance =
          log_chance(log_evidence_[pair_index(low, high)] + prior / 2, power_, least);
      if (linked[low] == 1 || random.accept_seldom(chance))
        offers[high].push_back({low, high, linked[low] == 0, prior, chance, random.exponential()});
    }
  });
  return offers;
}

std::vector<std::vector<EdgeRound>> EdgeOffers::draw(Workspace& work, std::size_t batches) const {
  // The order is that of a round-robin tournament, in which few offers wait for each other.
  const std::size_t units = work.spec.units;
  const auto day = [&](const EdgeOffer& offer) { return (offer.low + offer.high) % units; };
  const std::vector<EdgeRound> offers = draw_pairs(work);
  std::vector<std::size_t> starts(units + 1);
  for (const EdgeRound& row : offers) {
    for (const EdgeOffer& offer : row) ++starts[day(offer) + 1];
  }
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  std::vector<EdgeOffer> ordered(starts.back());
  std::vector<std::size_t> next = starts;
  for (const EdgeRound& row : offers) {
    for (const EdgeOffer& offer : row) ordered[next[day(offer)]++] = offer;
  }
  std::vector<std::vector<EdgeRound>> all;
  for (std::size_t batch = 0; batch < batches; ++batch) {
    const std::size_t first = starts[batch * units / batches];
    const auto part =
        std::span(ordered).subspan(first, starts[(batch + 1) * units / batches] - first);
    if (work.random.bernoulli(0.5)) std::ranges::reverse(part);
    all.push_back(rounds_of(part, units));
  }
  return all;
}

void EdgeOffers::learn(const EdgeOffer& offer) {
  // No more counts than would make an offer certain.
  constexpr double kMostEvidence = 30;
  const double seen = offer.evidence / 2;
  const double most = std::fmin(-offer.prior / 2, kMostEvidence);
  const double root = std::isnan(seen) ? 0 : std::exp(std::min(seen, most));
  // A pair that is seldom offered must learn more from each.
  const double chance = offer.adding ? std::exp(offer.log_chance) : 1;
  const double weight =
      std::clamp(tuning::kPairLearningRate / chance, 2 * tuning::kPairLearningRate, 0.5);
  float& kept = learned_[pair_index(offer.low, offer.high)];
  kept = static_cast<float>(std::log(std::lerp(std::exp(double{kept}), root, weight)));
}

}  // namespace epiweave::two_component
