#include "models/two_component/sampler/shocks/edge_offers.hpp"

#include <cmath>
#include <numeric>

#include "models/two_component/likelihood/parallel.hpp"
#include "models/two_component/sampler/continuous/learned_information.hpp"
#include "models/two_component/sampler/imputation.hpp"

namespace epiweave::two_component {
namespace {

/// Each offer goes in the round after the last one that has any of its units.
template <class Offer>
std::vector<std::vector<Offer>> rounds_of(std::span<Offer> offers, std::size_t units,
                                          Random& random) {
  if (random.bernoulli(0.5)) std::ranges::reverse(offers);
  std::vector<std::vector<Offer>> rounds;
  std::vector<std::size_t> free_from(units);
  for (const Offer& offer : offers) {
    std::size_t round = 0;
    for (const int unit : offer.units()) round = std::max(round, free_from[unit]);
    for (const int unit : offer.units()) free_from[unit] = round + 1;
    if (round == rounds.size()) rounds.emplace_back();
    rounds[round].push_back(offer);
  }
  return rounds;
}

}  // namespace

EdgeOffers::EdgeOffers(const Spec& spec)
    : sizes_(typical_counts(spec)),
      sensitivities_(spec.units, 1),
      scores_(pair_count(spec.units)),
      seen_(scores_.size()) {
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
  sensitivities_ = sensitivities();
  const bool early = work.stage.step < std::min(work.stage.warmup / 4, tuning::kEarlyEvidenceSteps);
  for (std::size_t high = 1, pair = 0; high < sizes_.size(); ++high) {
    for (std::size_t low = 0; low < high; ++low, ++pair) {
      scores_[pair] =
          static_cast<float>(seen_[pair].score(expected_variance(sensitivities_, low, high)));
      seen_[pair].weight *= early ? tuning::kKeptEarlyEvidence : tuning::kKeptEvidence;
    }
  }
  const double common = work.edge_prior.draw_common_term(work.state.graph, work.random);
  const double least = std::log(tuning::kLeastPairShare);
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
  const double common = work.edge_prior.draw_common_term(work.state.graph, work.random);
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
    all.push_back(rounds_of(part, units, work.random));
  }
  return all;
}

std::vector<RewireRound> EdgeOffers::draw_rewires(Workspace& work, const Graph& graph,
                                                  double common) const {
  Random& random = work.random;
  const double least = std::log(tuning::kLeastPairShare);
  // Without branches, since this is a good part of what a step does on one thread.
  std::vector<int> centres(work.spec.units), others(centres.size()), movable;
  std::vector<std::uint8_t> is_other(centres.size());
  std::size_t count = 0;
  for (int unit = 0; unit < graph.nodes(); ++unit) {
    others[count] = centres[unit - count] = unit;
    count += is_other[unit] = static_cast<std::uint8_t>(!random.bernoulli(0.5));
  }
  others.resize(count);
  centres.resize(centres.size() - count);
  RewireRound offers;
  for (const int centre : centres) {
    const auto prior = [&](int unit) { return common + work.edge_prior.pair_term(centre, unit); };
    const auto log_weight = [&](int unit) {
      return tuning::kRewirePower * log_chance(pair_index(centre, unit), prior(unit), least);
    };
    // Both edges must pass this, so it cancels in the Hastings ratio.
    const auto heavy = [&](int unit) {
      const double share = sensitivities_[centre] * sizes_[unit] / tuning::kRewiredVariance;
      return random.uniform() < share * share;
    };
    movable.clear();
    std::ranges::copy_if(graph.neighbours(centre), std::back_inserter(movable),
                         [&](int unit) { return is_other[unit] == 1; });
    if (movable.empty()) continue;
    const int from = movable[random.below(movable.size())];
    // Rejection sampling, which gives up as often whatever the graph.
    for (std::size_t trials = heavy(from) ? 2 * others.size() : 0; trials > 0; --trials) {
      const int to = others[random.below(others.size())];
      if (!random.accept_seldom(log_weight(to)) || !heavy(to)) continue;
      const double known = prior(to) - log_weight(to) - prior(from) + log_weight(from);
      if (!graph.has_edge(centre, to))
        offers.push_back({centre, from, to, -known - random.exponential()});
      break;
    }
  }
  return rounds_of(std::span(offers), work.spec.units, random);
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
