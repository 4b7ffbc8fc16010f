#include "models/two_component/sampler/retired.hpp"

#include "models/two_component/sampler/move.hpp"

namespace epiweave::two_component {
namespace {

class RetiredMoves : public Move {
 public:
  explicit RetiredMoves(std::vector<MoveTally> tallies)
      : Move(std::vector<std::string>{}), tallies_(std::move(tallies)) {}

  std::vector<MoveTally> tallies() const override { return tallies_; }
  /// Their tuning lies in the midst of a checkpoint of format 1.
  int tuning_version() const override { return 2; }

 private:
  void apply(Workspace& /*work*/) override {}

  std::vector<MoveTally> tallies_;
};

}  // namespace

bool is_retired_move(std::string_view name) {
  return name == "slice" || name == "screened_swap" || name == "changepoint_birth_death" ||
         name == "changepoint_shift" || name == "edge_weight" || name == "screened_flip" ||
         name == "screened_rewire" || name == "ridge";
}

MovePointer retired_moves(const Spec& spec, const SamplerPlan& plan) {
  std::vector<MoveTally> tallies;
  if (plan.small) tallies.push_back({"slice"});
  if ((plan.small || spec.shocks) && spec.segment_count_varies())
    tallies.insert(tallies.end(),
                   {{"changepoint_birth"}, {"changepoint_death"}, {"changepoint_shift"}});
  if (spec.infer_graph && !spec.shocks)
    tallies.insert(tallies.end(),
                   {{"screened_flip"}, {"screened_rewire"}, {"screened_swap"}, {"ridge"}});
  if (spec.infer_graph && !plan.prior_graph && spec.blocks[kEdgeWeight].is_free())
    tallies.push_back({"edge_weight"});
  return tallies.empty() ? nullptr : std::make_unique<RetiredMoves>(std::move(tallies));
}

}  // namespace epiweave::two_component
