// Adds and deletes single edges, for the sparse graphs that remain beside shocks: EdgeOffers
// proposes, and EdgeFlips decides.
//
// Given the density of edges, offers with no unit in common are independent. So threads may judge
// them at once, as long as each unit meets its own in a fixed order of the pairs.

#include <cmath>

#include "models/two_component/likelihood/parallel.hpp"
#include "models/two_component/sampler/continuous/learned_information.hpp"
#include "models/two_component/sampler/graph/graph_change.hpp"
#include "models/two_component/sampler/shocks/edge_flips.hpp"
#include "models/two_component/sampler/shocks/edge_offers.hpp"
#include "models/two_component/sampler/shocks/local_shocks.hpp"

namespace epiweave::two_component {
namespace {

class SparseEdgeMove : public Move {
 public:
  explicit SparseEdgeMove(const Spec& spec)
      : Move(std::vector<std::string>{"edge_add", "edge_delete",
                                      spec.prior_only ? "" : "edge_block"}),
        offers_(spec),
        effects_(effect_flips(spec)),
        blocks_(LocalShocks::possible(spec) ? block_flips(spec) : nullptr) {}

  void archive(Archive& archive) override { archive(offers_, batches_, last_adopted_); }
  int tuning_version() const override { return 4; }

 private:
  enum Part : std::uint8_t { kAdd, kDelete, kBlock };

  void apply(Workspace& work) override {
    // One kind alone would not keep the posterior. And edges would stand in for a young field.
    if (!enabled(kAdd) || !enabled(kDelete) || LearnedInformation::settling(work.stage)) return;
    const bool blocks = enabled(kBlock) && work.local_shocks != nullptr;
    EdgeFlips& flips = blocks ? *blocks_ : *effects_;
    const std::size_t batches = blocks ? std::lround(batches_) : 1;
    if (update_due(work.stage, last_adopted_, tuning::kOfferGapDivisor)) {
      offers_.adopt(work);
      last_adopted_ = work.stage.step;
    }
    flips.begin(work);
    double undone = 0;
    for (std::vector<EdgeRound>& batch : offers_.draw(work, batches)) {
      bool changed = false;
      for (EdgeRound& round : batch) {
        for_each_task(round.size(), round.size() * work.spec.steps >= tuning::kFewestOfferedCells,
                      [&](std::size_t k) { judge(work, flips, round[k]); });
        changed = changed || std::ranges::any_of(round, &EdgeOffer::accepted);
      }
      const bool kept = !changed || flips.confirm(work);
      if (blocks && changed) count(work, kept, kBlock);
      undone += kept ? 0 : 1;
      for (const EdgeRound& round : batch) record(work, round, kept);
    }
    flips.finish(work);
    if (blocks && work.stage.warming()) {
      batches_ *= std::exp(tuning::kBatchRate *
                           (undone / static_cast<double>(batches) - tuning::kUndoneBatchShare));
      batches_ = std::clamp(batches_, 1.0, static_cast<double>(work.spec.units));
    }
  }

  void judge(Workspace& work, EdgeFlips& flips, EdgeOffer& offer) {
    std::array<UnitChange, 2> ends =
        offer.adding ? addition(offer.low, offer.high) : deletion(offer.low, offer.high);
    const double sign = offer.adding ? 1 : -1;
    const double threshold = -offer.slack - sign * (offer.prior - offer.log_chance);
    const double gain = flips.attempt(work, ends, threshold);
    offer.accepted = gain > threshold;
    offer.evidence = sign * gain;
    if (work.stage.warming()) offers_.learn(offer);
  }

  void record(Workspace& work, const EdgeRound& round, bool kept) {
    Graph& graph = work.state.graph;
    for (const EdgeOffer& offer : round) {
      if (!count(work, kept && offer.accepted, offer.adding ? kAdd : kDelete)) continue;
      offer.adding ? graph.add_edge(offer.low, offer.high)
                   : graph.remove_edge(offer.low, offer.high);
    }
  }

  EdgeOffers offers_;
  std::unique_ptr<EdgeFlips> effects_, blocks_;
  std::size_t last_adopted_ = 0;
  double batches_ = 2;  ///< Of a sweep, each of which is confirmed at once.
};

}  // namespace

MovePointer sparse_edge_move(const Spec& spec) {
  return spec.infer_graph ? std::make_unique<SparseEdgeMove>(spec) : nullptr;
}

}  // namespace epiweave::two_component
