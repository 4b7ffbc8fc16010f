// The thesis's random walks on gamma, lambda and migration (5.2 and 5.9). Each adds normal noise
// to a whole block. That is symmetric, and a value outside the prior's support is rejected.

#include "mcmc/random_walk.hpp"
#include "models/two_component/sampler/move.hpp"

namespace epiweave::two_component {
namespace {

class WalkMove : public Move {
 public:
  /// With no block, it moves lambda.
  WalkMove(std::string name, std::optional<Block> block)
      : Move(name), name_(std::move(name)), block_(block) {}

  void apply(Workspace& work) override {
    if (block_ == kMigration && work.holding(kMigration)) return;
    Parameters proposed = work.state.parameters;
    std::vector<double>& values = block_ ? proposed.values[*block_] : proposed.lambda.levels;
    for (std::size_t k = 0; k < values.size(); ++k) {
      if (!block_ || work.spec.blocks[*block_].is_free(k)) values[k] += walk_.jump(work.random);
    }
    work.attempt(std::move(proposed), 0, [&](double log_ratio) {
      return walk_.accept(log_ratio, work.stage, work.random);
    });
  }
  std::vector<MoveTally> tallies() const override { return {walk_.tally(name_)}; }
  void archive(Archive& archive) override { archive(walk_); }

 private:
  std::string name_;
  std::optional<Block> block_;
  RandomWalk walk_{0.01};
};

}  // namespace

MovePointer walk_move(const Spec& spec, Block block) {
  if (!spec.blocks[block].any_free()) return nullptr;
  return std::make_unique<WalkMove>(spec.blocks[block].name, block);
}

MovePointer lambda_walk_move(const Spec& spec) {
  if (spec.fixed_levels) return nullptr;
  return std::make_unique<WalkMove>("lambda", std::nullopt);
}

}  // namespace epiweave::two_component
