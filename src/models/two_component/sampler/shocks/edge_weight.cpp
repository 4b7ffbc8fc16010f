// A random walk on the logarithm of edge_weight. Many light edges and a few heavy ones fit alike,
// so the weight must move as often as the edges do, which the field's paths are too costly for.
//
// With unit effects, each background makes room for the change in what its edges bring on average.
// That translates the backgrounds, so the Jacobian for their logarithms is the product of the old
// ones over the new.

#include <cmath>
#include <numeric>

#include "mcmc/random_walk.hpp"
#include "models/two_component/sampler/continuous/learned_information.hpp"

namespace epiweave::two_component {
namespace {

class EdgeWeightMove : public Move {
 public:
  EdgeWeightMove() : Move("edge_weight") {}

  void archive(Archive& archive) override { archive(walk_); }

 private:
  void apply(Workspace& work) override {
    if (LearnedInformation::settling(work.stage)) return;
    const Spec& spec = work.spec;
    // Each edge tells about as much of the weight.
    const double jump = walk_.jump(work.random) /
                        std::sqrt(1 + static_cast<double>(work.state.graph.edge_count()) / 20);
    Parameters proposed = work.state.parameters;
    proposed.values[kEdgeWeight][0] *= std::exp(jump);
    double log_jacobian = jump;
    if (spec.has(kUnitEffect) && !spec.prior_only) {
      std::vector<double> shifts(spec.units);
      work.likelihood.for_each_unit(
          [&](auto, std::size_t i) {
            if (work.state.graph.degree(static_cast<int>(i)) == 0) return;
            const UnitCells cells = work.likelihood.cells(i);
            const double imported =
                cells.direct * spec.kernels->dot(cells.neighbours, cells.valid, cells.length);
            const double endemic =
                cells.endemic * spec.kernels->dot(cells.endemic_time, cells.valid, cells.length);
            shifts[i] = std::log1p(-std::expm1(jump) * imported / endemic);
            proposed.values[kUnitEffect][i] += shifts[i];
          },
          spec.steps);
      log_jacobian -= std::accumulate(shifts.begin(), shifts.end(), 0.0);
    }
    work.attempt(std::move(proposed), log_jacobian, [&](double log_ratio) {
      return count(work, walk_.accept(log_ratio, work.stage, work.random));
    });
  }

  RandomWalk walk_{0.2};
};

}  // namespace

MovePointer edge_weight_move(const Spec& spec) {
  return spec.infer_graph && spec.blocks[kEdgeWeight].is_free() ? std::make_unique<EdgeWeightMove>()
                                                                : nullptr;
}

}  // namespace epiweave::two_component
