#include "models/two_component/sampler/shocks/edge_offers.hpp"

#include <cmath>
#include <numeric>

#include "base/special.hpp"
#include "models/two_component/likelihood/parallel.hpp"
#include "models/two_component/sampler/continuous/learned_information.hpp"
#include "models/two_component/sampler/imputation.hpp"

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
    : sizes_(typical_counts(spec)), scores_(pair_count(spec.units)), seen_(scores_.size()) {
  for (double& size : sizes_) size *= std::sqrt(size);
}

double EdgeOffers::Evidence::score(double expected) const {
  if (weight == 0) return 0;
  const double sd = std::sqrt((weight * variance + tuning::kPooledOffers * expected + 1) /
                              (freedom() + tuning::kPooledOffers));
  return mean / 2 + sd * std::min(sd, tuning::kNormalEvidenceSd) / 4 +
         tuning::kEvidenceMargin * sd / std::sqrt(weight + 1);
}

double EdgeOffers::Evidence::freedom() const {
  // The weights are below 1, which costs less than a whole degree.
  return weight * weight / (weight + 1);
}

std::vector<double> EdgeOffers::sensitivities() const {
  constexpr int kIterations = 8;
  // Of a pair. Odds that are cut off from below have no variance to speak of.
  constexpr double kMostFreedom = 5, kLeastMean = -35;
  const std::size_t units = sizes_.size();
  std::vector<double> found(units, 1);
  for (int iteration = 0; iteration < kIterations; ++iteration) {
    std::vector<double> seen(units, 1), expected(units, 1);
    for (std::size_t high = 1, pair = 0; high < units; ++high) {
      for (std::size_t low = 0; low < high; ++low) {
        const Evidence& met = seen_[pair++];
        if (met.weight == 0 || met.mean < kLeastMean) continue;
        const double whole = expected_variance(found, low, high);
        const double weight = std::min(met.freedom(), kMostFreedom) / whole;
        const double ratio = met.weight * met.variance / (met.freedom() * whole);
        for (const auto& [unit, other] : {std::pair{low, high}, std::pair{high, low}}) {
          const double share = weight * found[unit] * sizes_[other];
          expected[unit] += share;
          seen[unit] += share * ratio;
        }
      }
    }
    for (std::size_t i = 0; i < units; ++i) found[i] *= seen[i] / expected[i];
  }
  return found;
}

double EdgeOffers::log_chance(std::size_t pair, double prior, double least) const {
  return std::clamp(log_factor_ + tuning::kOfferPower * (scores_[pair] + prior / 2), least,
                    std::log(tuning::kMostPairShare));
}

void EdgeOffers::adopt(Workspace& work) {
  const std::vector<double> felt = sensitivities();
  const bool early = work.stage.step < std::min(work.stage.warmup / 4, tuning::kEarlyEvidenceSteps);
  for (std::size_t high = 1, pair = 0; high < felt.size(); ++high) {
    for (std::size_t low = 0; low < high; ++low, ++pair) {
      scores_[pair] = static_cast<float>(seen_[pair].score(expected_variance(felt, low, high)));
      seen_[pair].weight *= early ? tuning::kKeptEarlyEvidence : tuning::kKeptEvidence;
    }
  }
  const double common = common_odds(work), least = std::log(tuning::kLeastPairShare);
  const auto offers = [&] {
    double sum = 0;
    for (int high = 0, units = work.state.graph.nodes(); high < units; ++high) {
      for (int low = 0; low < high; ++low)
        sum += std::exp(log_chance(pair_index(low, high),
                                   common + work.edge_prior.pair_term(low, high), least));
    }
    return sum;
  };
  const double wanted = tuning::kOffersPerUnit * static_cast<double>(work.spec.units) +
                        tuning::kOffersPerEdge * static_cast<double>(work.state.graph.edge_count());
  double low = std::log(tuning::kLeastOfferFactor), high = std::log(tuning::kMostOfferFactor);
  for (int halving = 0; halving < 7; ++halving) {
    log_factor_ = (low + high) / 2;
    (offers() > wanted ? high : low) = log_factor_;
  }
}

std::vector<EdgeRound> EdgeOffers::draw_pairs(Workspace& work) const {
  const double least =
      std::log(adapting(work.stage) ? tuning::kExploredPairShare : tuning::kLeastPairShare);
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
      const double chance = log_chance(pair_index(low, high), prior, least);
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

void EdgeOffers::set_learning(bool learning) {
  constexpr float kInheritedWeight = 10;
  if (!learning) seen_ = std::vector<Evidence>();
  if (!learning || !seen_.empty()) return;
  for (const float score : scores_) seen_.push_back({kInheritedWeight, 2 * score, 0});
}

void EdgeOffers::learn(const EdgeOffer& offer) {
  // Beyond these odds, it matters no more how likely an edge is, or how unlikely.
  constexpr double kMostOdds = 5, kLeastOdds = -60, kMostEvidence = 100;
  const double odds = std::fmin(std::fmax(offer.prior + offer.evidence, kLeastOdds), kMostOdds);
  Evidence& seen = seen_[pair_index(offer.low, offer.high)];
  const auto gap =
      static_cast<float>(std::clamp(odds - offer.prior, -kMostEvidence, kMostEvidence)) - seen.mean;
  const float share = 1 / ++seen.weight;
  seen.mean += share * gap;
  seen.variance = (1 - share) * (seen.variance + share * gap * gap);
}

}  // namespace epiweave::two_component
