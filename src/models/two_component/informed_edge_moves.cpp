// The default sampler's moves on the graph: edge_sweep.hpp and ridge_run.hpp, with one guide.

#include "models/two_component/edge_sweep.hpp"
#include "models/two_component/ridge_run.hpp"

namespace epiweave::two_component {
namespace {

class InformedEdgeMoves : public Move {
 public:
  explicit InformedEdgeMoves(EdgeEffort effort) : effort_(effort) {}

  void apply(Workspace& work) override {
    if (work.stage.warming() || !guide_.ready()) guide_.learn(work);
    for (int run = 0; run < effort_.ridge_runs; ++run) ridge_.apply(work, guide_);
    sweep_edges(work, guide_, effort_, tallies_);
  }
  std::vector<MoveTally> tallies() const override {
    std::vector<MoveTally> all(tallies_.begin(), tallies_.end());
    if (effort_.ridge_runs > 0) all.push_back(ridge_.tally());
    return all;
  }
  void archive(Archive& archive) override { archive(guide_, ridge_, tallies_); }

 private:
  EdgeEffort effort_;
  EdgeGuide guide_;
  RidgeRun ridge_;
  SweepTallies tallies_{{{"edge_add"}, {"edge_delete"}, {"rewire"}, {"swap"}}};
};

}  // namespace

MovePointer informed_edge_moves(const Spec& spec, EdgeEffort effort) {
  if (!spec.blocks[kMigration].is_free()) effort.ridge_runs = 0;
  return spec.infer_graph ? std::make_unique<InformedEdgeMoves>(effort) : nullptr;
}

}  // namespace epiweave::two_component
