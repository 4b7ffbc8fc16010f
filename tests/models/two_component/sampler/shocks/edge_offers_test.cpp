#include "models/two_component/sampler/shocks/edge_offers.hpp"

#include <cmath>
#include <numeric>

#include "models/two_component/problems.hpp"

namespace epiweave::two_component {
namespace {

TEST(EdgeOffers, APairBorrowsTheSpreadOfEvidenceFromItsUnits) {
  constexpr int kUnits = 20;
  const Problem problem("shocks", kUnits, 30);
  Workspace work(problem.spec, true_state(problem.spec, problem.simulation), Random(1));
  EdgeOffers offers(problem.spec);
  // Two pairs have had the same single offer. Evidence swings widely at unit 0 alone.
  for (int high = 1; high < kUnits; ++high) {
    for (int low = 0; low < high; ++low) {
      const bool single = high == kUnits - 1 && low < 2;
      for (int k = 0; k < (single ? 1 : 10); ++k) {
        const double sd = low == 0 ? 4 : 1;
        offers.learn(
            {.low = low, .high = high, .evidence = work.random.normal(-12, single ? 0 : sd)});
      }
    }
  }
  work.state.graph = Graph(kUnits);
  for (const int low : {0, 1}) work.state.graph.add_edge(low, kUnits - 1);
  offers.adopt(work);

  std::array<double, 2> log_chances{NAN, NAN};
  const auto batches = offers.draw(work, 1);
  for (const EdgeRound& round : batches[0]) {
    for (const EdgeOffer& offer : round) {
      if (!offer.adding) log_chances.at(offer.low) = offer.log_chance;
    }
  }
  EXPECT_GT(log_chances[0], log_chances[1] + 1.5);
}

TEST(EdgeOffers, RewiresAloneKeepThePriorOfTwoEdges) {
  constexpr int kUnits = 5;
  Data data = ring_frame(kUnits, 30);
  for (std::size_t k = 0; k < data.counts.size(); ++k) data.counts[k] = 3 + k % kUnits;
  const Spec spec(
      options_from("shocks edge-covariates=distance fix=edge_coefficient=-1 fix=edge_density=0.2"),
      data);
  Random random(1);
  State state = dispersed_state(spec, random);
  Workspace work(spec, state, Random(2));
  EdgeOffers offers(spec);
  std::vector<double> odds;
  for (std::size_t pair = 0; pair < pair_count(kUnits); ++pair) {
    const auto [low, high] = pair_at(pair);
    odds.push_back(std::exp(work.edge_prior.pair_term(low, high)));
    const double mean = random.uniform(-30, -15);
    for (int k = 0; k < 10; ++k)
      offers.learn({.low = low, .high = high, .evidence = random.normal(mean, 5)});
  }
  offers.adopt(work);

  Graph graph(kUnits, std::array<std::uint32_t, 2>{0, 5});
  const double common = work.edge_prior.draw_common_term(graph, work.random);
  std::vector<std::vector<double>> linked(odds.size());
  for (int pass = 0; pass < 200000; ++pass) {
    for (const RewireRound& round : offers.draw_rewires(work, graph, common)) {
      for (const RewireOffer& offer : round) {
        if (offer.threshold >= 0) continue;
        ASSERT_TRUE(graph.remove_edge(offer.centre, offer.from));
        ASSERT_TRUE(graph.add_edge(offer.centre, offer.to));
      }
    }
    for (std::size_t pair = 0; pair < odds.size() && pass % 20 == 0; ++pair)
      linked[pair].push_back(graph.has_edge(pair_at(pair).from, pair_at(pair).to) ? 1 : 0);
  }
  const double sum = std::reduce(odds.begin(), odds.end());
  const double both =
      (sum * sum - std::inner_product(odds.begin(), odds.end(), odds.begin(), 0.0)) / 2;
  for (std::size_t pair = 0; pair < odds.size(); ++pair)
    EXPECT_TRUE(mean_matches(linked[pair], odds[pair] * (sum - odds[pair]) / both)) << pair;
}

}  // namespace
}  // namespace epiweave::two_component
