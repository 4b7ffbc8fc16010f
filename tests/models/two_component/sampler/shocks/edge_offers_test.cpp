#include "models/two_component/sampler/shocks/edge_offers.hpp"

#include <cmath>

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

}  // namespace
}  // namespace epiweave::two_component
