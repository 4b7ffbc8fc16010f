// Adds, deletes and rewires single edges, for the sparse graphs that remain beside shocks:
// EdgeOffers proposes, and BlockFlips decides or, without LocalShocks, the exact likelihood.
//
// A unit's counts may call for one edge from a city, and any of several will do. Flips would have
// to pass through none or two, which can take a thousand steps; a rewire goes straight there.
//
// Given the density of edges, offers with no unit in common are independent. So threads may judge
// them at once, as long as each unit meets its own in a fixed order of the pairs.

#include <cmath>
#include <optional>

#include "models/two_component/likelihood/parallel.hpp"
#include "models/two_component/sampler/continuous/learned_information.hpp"
#include "models/two_component/sampler/graph/graph_change.hpp"
#include "models/two_component/sampler/shocks/block_flips.hpp"
#include "models/two_component/sampler/shocks/edge_offers.hpp"
#include "models/two_component/sampler/shocks/local_shocks.hpp"

namespace epiweave::two_component {
namespace {

template <class Offer, class Judge>
void for_each_offer(const Workspace& work, std::vector<Offer>& round, Judge judge) {
  for_each_task(round.size(), round.size() * work.spec.steps >= tuning::kFewestOfferedCells,
                [&](std::size_t k) { judge(round[k]); });
}

class SparseEdgeMove : public Move {
 public:
  SparseEdgeMove(const Spec& spec, double block_share)
      : Move(std::vector<std::string>{"edge_add", "edge_delete",
                                      spec.prior_only ? "" : "edge_block", "edge_rewire"}),
        offers_(spec),
        block_share_(block_share) {
    if (LocalShocks::possible(spec)) blocks_.emplace(spec);
  }

  void archive(Archive& archive) override { archive(offers_, batches_, last_adopted_); }
  int tuning_version() const override { return 8; }

 private:
  enum Part : std::uint8_t { kAdd, kDelete, kBlock, kRewire };

  void apply(Workspace& work) override {
    // One kind alone would not keep the posterior. And edges would stand in for a young field.
    if (!enabled(kAdd) || !enabled(kDelete) || LearnedInformation::settling(work.stage)) return;
    const bool may_block = blocks_ && enabled(kBlock) && work.local_shocks != nullptr;
    BlockFlips* blocks = may_block && work.random.bernoulli(block_share_) ? &*blocks_ : nullptr;
    // Offers are fitted to the better kind of flip.
    const bool learning = work.stage.warming() && (blocks != nullptr || !may_block);
    const std::size_t batches = blocks != nullptr ? std::lround(batches_) : 1;
    offers_.set_learning(work.stage.warming());
    if (adoption_due(work.stage)) {
      offers_.adopt(work);
      last_adopted_ = work.stage.step;
    }
    if (blocks != nullptr) {
      blocks->begin(work);
    } else {
      work.likelihood.fits();
    }
    double undone = 0;
    for (std::vector<EdgeRound>& batch : offers_.draw(work, batches)) {
      bool changed = false;
      for (EdgeRound& round : batch) {
        for_each_offer(work, round, [&](EdgeOffer& offer) {
          judge(work, blocks, offer);
          if (learning) offers_.learn(offer);
        });
        changed = changed || std::ranges::any_of(round, &EdgeOffer::accepted);
      }
      const bool kept = !changed || blocks == nullptr || count(work, blocks->confirm(work), kBlock);
      undone += kept ? 0 : 1;
      for (const EdgeRound& round : batch) record(work, round, kept);
    }
    charge(work, kAdd);
    if (enabled(kRewire)) rewire(work, blocks);
    if (blocks == nullptr) return work.sync();
    blocks->finish(work);
    if (!work.stage.warming()) return;
    batches_ *= std::exp(tuning::kBatchRate *
                         (undone / static_cast<double>(batches) - tuning::kUndoneBatchShare));
    batches_ = std::clamp(batches_, 1.0, static_cast<double>(work.spec.units));
  }

  /// No step size waits for the offers, so they also take up what the end of warm-up has met.
  bool adoption_due(const Stage& stage) const {
    return update_due(stage, last_adopted_, tuning::kOfferGapDivisor) ||
           (stage.step + 1 == stage.warmup && adapting({last_adopted_, stage.warmup}));
  }

  /// As BlockFlips::attempt.
  static double attempt(Workspace& work, BlockFlips* blocks, std::span<UnitChange> ends,
                        double threshold) {
    if (blocks != nullptr) return blocks->attempt(work, ends, threshold);
    const double gain = exact_gain(work.likelihood, ends);
    for (std::size_t k = 0; k < ends.size() && gain > threshold; ++k)
      work.likelihood.commit(ends[k]);
    return gain;
  }

  /// All its passes are one batch.
  void rewire(Workspace& work, BlockFlips* blocks) {
    std::optional<Graph> graph;  // Once it has changed.
    const double common = work.edge_prior.draw_common_term(work.state.graph, work.random);
    std::vector<bool> outcomes;
    for (int pass = 0; pass < tuning::kRewirePasses; ++pass) {
      for (RewireRound& round :
           offers_.draw_rewires(work, graph ? *graph : work.state.graph, common)) {
        for_each_offer(work, round, [&](RewireOffer& offer) {
          std::array ends = rewiring(offer.centre, offer.from, offer.to);
          offer.accepted = attempt(work, blocks, ends, offer.threshold) > offer.threshold;
        });
        for (const RewireOffer& offer : round) {
          outcomes.push_back(offer.accepted);
          if (!offer.accepted) continue;
          if (!graph) graph = work.state.graph;
          graph->remove_edge(offer.centre, offer.from);
          graph->add_edge(offer.centre, offer.to);
        }
      }
    }
    const bool kept = blocks == nullptr || !graph || count(work, blocks->confirm(work), kBlock);
    if (kept && graph) work.state.graph = std::move(*graph);
    for (const bool accepted : outcomes) count(work, kept && accepted, kRewire);
    charge(work, kRewire);
  }

  static void judge(Workspace& work, BlockFlips* blocks, EdgeOffer& offer) {
    std::array<UnitChange, 2> ends =
        offer.adding ? addition(offer.low, offer.high) : deletion(offer.low, offer.high);
    const double sign = offer.adding ? 1 : -1;
    const double threshold = -offer.slack - sign * (offer.prior - offer.log_chance);
    const double gain = attempt(work, blocks, ends, threshold);
    offer.accepted = gain > threshold;
    offer.evidence = sign * gain;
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
  double block_share_;
  std::optional<BlockFlips> blocks_;
  std::size_t last_adopted_ = 0;
  double batches_ = 2;  ///< Of a sweep, each of which is confirmed at once.
};

}  // namespace

MovePointer sparse_edge_move(const Spec& spec, double block_share) {
  return spec.infer_graph ? std::make_unique<SparseEdgeMove>(spec, block_share) : nullptr;
}

}  // namespace epiweave::two_component
