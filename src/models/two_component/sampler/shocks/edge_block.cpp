// Adds, deletes or rewires an edge together with its units' shocks and effects (Knorr-Held and Rue
// 2002). Where counts are large, the field takes up what a missing edge would explain, and makes
// room for a false one, so that given the field neither could ever change.
//
// Each unit in turn moves by an affine map between normal approximations of its conditional
// posterior before and after the change. Those do not depend on where that unit is, so the Jacobian
// is the map's. The reverse change takes the units in the opposite order, and so undoes it.
//
// The units' own likelihood and the priors screen a proposal. Through the national mean it also
// touches every other unit a little, which a second, exact test decides (Christen and Fox 2005).

#include <cmath>
#include <numeric>

#include "models/two_component/sampler/continuous/learned_information.hpp"
#include "models/two_component/sampler/graph/graph_change.hpp"
#include "models/two_component/sampler/imputation.hpp"
#include "models/two_component/sampler/shocks/pair_scores.hpp"
#include "models/two_component/sampler/shocks/unit_priors.hpp"
#include "models/two_component/sampler/shocks/unit_series.hpp"

namespace epiweave::two_component {
namespace {

/// Tests changes to the graph, while nothing else in the workspace changes.
class EdgeBlocks {
 public:
  explicit EdgeBlocks(Workspace& work)
      : work_(work),
        priors_(work.spec, work.state),
        national_(work.spec.shocks->national(work.state.shocks)) {}

  /// `log_ratio` has the graph's prior and the proposal.
  bool attempt(std::span<const UnitChange> changes, double log_ratio) {
    std::vector<End> ends;
    std::vector<double> national = national_;
    for (const UnitChange& change : changes) {
      End end{change, {work_, national_, change}, {}, {}};
      log_ratio += move_end(end, ends, national);
      ends.push_back(std::move(end));
    }
    for (const End& end : ends) {
      log_ratio += end.series.log_density(end.moved, national, true) -
                   end.series.log_density(end.series.start, national_, false);
    }
    if (!work_.random.accept(log_ratio)) return false;

    const double before = others_fit(changes);
    place(ends, true);
    if (!work_.random.accept(others_fit(changes) - before)) {
      place(ends, false);
      return false;
    }
    for (const End& end : ends) priors_.shift(end.change.unit, end.shift);
    national_ = std::move(national);
    return true;
  }

 private:
  struct End {
    const UnitChange& change;
    UnitSeries series;
    UnitPosition moved;
    std::vector<double> shift;  ///< Of the shocks, by cosine.
  };

  /// Moves `national` with it, and returns the gain in the shocks' log prior, with the log
  /// Jacobian.
  double move_end(End& end, const std::vector<End>& earlier, std::vector<double>& national) const {
    const CosineTransform& cosines = work_.spec.shocks->cosines;
    const auto units = static_cast<double>(work_.spec.units);
    const std::size_t unit = end.change.unit, length = cosines.length();
    const std::vector<double> precisions = priors_.precisions(unit, unit);
    std::vector<double> pulls = priors_.pulls(unit);
    for (const End& other : earlier) {
      const std::vector<double> coupling = priors_.precisions(unit, other.change.unit);
      for (std::size_t k = 0; k < length; ++k) pulls[k] += coupling[k] * other.shift[k];
    }
    end.moved = end.series.start;
    std::vector<double> means = cosines.analyse(end.moved.shocks);
    for (std::size_t k = 0; k < length; ++k) {
      means[k] = precisions[k] > 0 ? means[k] - pulls[k] / precisions[k] : 0;
      national[k] -= end.moved.shocks[k] / units;
    }
    double gain =
        end.series.approximate(means, precisions, national, false)
            .transport(end.moved, end.series.approximate(means, precisions, national, true));
    end.shift.resize(length);
    for (std::size_t t = 0; t < length; ++t) {
      end.shift[t] = end.moved.shocks[t] - end.series.start.shocks[t];
      national[t] += end.moved.shocks[t] / units;
    }
    end.shift = cosines.analyse(end.shift);
    for (std::size_t k = 0; k < length; ++k)
      gain -= end.shift[k] * (pulls[k] + precisions[k] * end.shift[k] / 2);
    return gain;
  }

  double others_fit(std::span<const UnitChange> changes) const {
    const std::vector<double>& fits = work_.likelihood.fits();
    double sum = std::accumulate(fits.begin(), fits.end(), 0.0);
    for (const UnitChange& change : changes) sum -= fits[change.unit];
    return work_.likelihood.power() * sum;
  }

  void place(const std::vector<End>& ends, bool after) {
    State& state = work_.state;
    for (const End& end : ends) {
      const int unit = end.change.unit;
      const UnitPosition& at = after ? end.moved : end.series.start;
      std::ranges::copy(at.shocks, &state.shocks[unit * at.shocks.size()]);
      work_.likelihood.change_shocks().write(unit, at.shocks);
      if (work_.spec.has(kUnitEffect)) state.parameters.values[kUnitEffect][unit] = at.effect;
      for (const int other : after ? end.change.added : end.change.removed) {
        if (unit < other) state.graph.add_edge(unit, other);
      }
      for (const int other : after ? end.change.removed : end.change.added) {
        if (unit < other) state.graph.remove_edge(unit, other);
      }
    }
    work_.likelihood.replace_graph(state.parameters, state.graph);
  }

  Workspace& work_;
  UnitPriors priors_;
  std::vector<double> national_;
};

std::size_t draw_place(const std::vector<double>& cumulative, Random& random) {
  return std::ranges::lower_bound(cumulative, random.uniform() * cumulative.back()) -
         cumulative.begin();
}

class EdgeBlockMove : public Move {
 public:
  explicit EdgeBlockMove(const Spec& spec) : Move("edge_block"), scores_(spec) {}

  void archive(Archive& archive) override { archive(scores_); }

 private:
  void apply(Workspace& work) override {
    if (LearnedInformation::settling(work.stage)) return;
    scores_.learn(work);
    std::vector<double> cumulative(pair_count(work.spec.units));
    double sum = 0;
    for (std::size_t pair = 0; pair < cumulative.size(); ++pair)
      cumulative[pair] = sum += scores_.weight(pair);
    EdgeBlocks blocks(work);
    const double offers = tuning::kEdgeBlocksPerUnit * static_cast<double>(work.spec.units);
    for (int k = 0; k < offers; ++k) {
      const std::vector<std::uint32_t> present = work.state.graph.pair_indices();
      const std::size_t kind = work.random.below(3);
      if (kind == 0) {
        const Edge edge = pair_at(draw_place(cumulative, work.random));
        if (work.state.graph.has_edge(edge.from, edge.to)) continue;
        count(work, blocks.attempt(addition(edge.from, edge.to),
                                   log_addition(work, edge, present.size(), sum)));
      } else if (!present.empty()) {
        const Edge edge = pair_at(present[work.random.below(present.size())]);
        if (kind == 1) {
          count(work, blocks.attempt(deletion(edge.to, edge.from),
                                     -log_addition(work, edge, present.size() - 1, sum)));
        } else {
          rewire(work, blocks, edge);
        }
      }
    }
  }

  /// The prior and Hastings ratios of adding an edge to `others`.
  double log_addition(const Workspace& work, Edge edge, std::size_t others, double total) const {
    const double chance = scores_.weight(pair_index(edge.from, edge.to)) / total;
    return work.edge_prior.log_odds(edge.from, edge.to, others) -
           std::log(static_cast<double>(others + 1) * chance);
  }

  /// Any large unit has the national shock in its counts, and so can stand in for the right one.
  void rewire(Workspace& work, EdgeBlocks& blocks, Edge edge) {
    const bool low = work.random.bernoulli(0.5);
    const int kept = low ? edge.from : edge.to, lost = low ? edge.to : edge.from;
    std::vector<double> cumulative(work.spec.units);
    double sum = 0;
    for (int unit = 0; unit < work.state.graph.nodes(); ++unit)
      cumulative[unit] = sum += unit == kept ? 0 : scores_.weight(pair_index(kept, unit));
    const auto gained = static_cast<int>(draw_place(cumulative, work.random));
    if (work.state.graph.has_edge(kept, gained)) return;
    const auto merit = [&](int unit) {
      return work.edge_prior.pair_term(kept, unit) -
             std::log(scores_.weight(pair_index(kept, unit)));
    };
    std::array changes = rewiring(kept, lost, gained);
    std::swap(changes[0], changes[1]);
    count(work, blocks.attempt(changes, merit(gained) - merit(lost)));
  }

  PairScores scores_;
};

}  // namespace

MovePointer edge_block_move(const Spec& spec, bool always) {
  if (!spec.infer_graph || spec.prior_only) return nullptr;
  return always || mean_count(spec) >= tuning::kEdgeBlockCount
             ? std::make_unique<EdgeBlockMove>(spec)
             : nullptr;
}

}  // namespace epiweave::two_component
