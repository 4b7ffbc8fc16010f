// The thesis's moves on the graph (5.6 to 5.8), which propose blindly.
//
// Add picks one of the M - E absent edges, and delete one of the E present ones, so the Hastings
// ratio of an addition is (M - E) / (E + 1). Flip, rewire and swap are symmetric, provided that an
// invalid proposal is rejected and not drawn again.

#include <cmath>

#include "models/two_component/sampler/graph/graph_change.hpp"
#include "models/two_component/sampler/move.hpp"

namespace epiweave::two_component {
namespace {

int random_unit(Workspace& work) {
  return static_cast<int>(work.random.below(work.spec.units));
}

Edge random_pair(Workspace& work) {
  return pair_at(work.random.below(pair_count(work.spec.units)));
}

/// One of the `edges`, in a random direction.
Edge random_edge(Workspace& work, std::size_t edges) {
  const Graph& graph = work.state.graph;
  auto end = static_cast<int>(work.random.below(2 * edges));
  int unit = 0;
  for (; end >= graph.degree(unit); ++unit) end -= graph.degree(unit);
  return {unit, graph.neighbours(unit)[end]};
}

template <std::size_t kUnits>
bool attempt_change(Workspace& work, std::array<UnitChange, kUnits> changes, double log_ratio) {
  if (!work.random.accept(log_ratio + exact_gain(work.likelihood, changes))) return false;
  for (const UnitChange& change : changes) {
    work.likelihood.commit(change);
    for (const int other : change.removed) {
      if (other > change.unit) work.state.graph.remove_edge(change.unit, other);
    }
    for (const int other : change.added) {
      if (other > change.unit) work.state.graph.add_edge(change.unit, other);
    }
  }
  return true;
}

bool toggle(Workspace& work, Edge pair, std::size_t edges, double log_hastings) {
  const auto [a, b] = pair;
  if (work.state.graph.has_edge(a, b)) {
    return attempt_change(work, deletion(a, b),
                          log_hastings - work.edge_prior.log_odds(a, b, edges - 1));
  }
  return attempt_change(work, addition(a, b), log_hastings + work.edge_prior.log_odds(a, b, edges));
}

bool propose_add(Workspace& work, std::size_t edges) {
  const std::size_t gaps = pair_count(work.spec.units) - edges;
  if (gaps == 0) return false;
  Edge pair = random_pair(work);
  while (work.state.graph.has_edge(pair.from, pair.to)) pair = random_pair(work);
  return toggle(work, pair, edges,
                std::log(static_cast<double>(gaps) / static_cast<double>(edges + 1)));
}

bool propose_delete(Workspace& work, std::size_t edges) {
  if (edges == 0) return false;
  const std::size_t gaps = pair_count(work.spec.units) - edges;
  return toggle(work, random_edge(work, edges), edges,
                std::log(static_cast<double>(edges) / static_cast<double>(gaps + 1)));
}

bool propose_flip(Workspace& work, std::size_t edges) {
  return toggle(work, random_pair(work), edges, 0);
}

bool propose_rewire(Workspace& work, std::size_t edges) {
  if (edges == 0) return false;
  const auto [a, b] = random_edge(work, edges);
  const int c = random_unit(work);
  if (c == a || work.state.graph.has_edge(a, c)) return false;
  const EdgePrior& prior = work.edge_prior;
  return attempt_change(work, rewiring(a, b, c), prior.pair_term(a, c) - prior.pair_term(a, b));
}

bool propose_swap(Workspace& work, std::size_t edges) {
  if (edges < 2) return false;
  const auto [a, b] = random_edge(work, edges);
  const auto [c, d] = random_edge(work, edges);
  const Graph& graph = work.state.graph;
  if (a == c || b == d || graph.has_edge(a, c) || graph.has_edge(b, d)) return false;
  const EdgePrior& prior = work.edge_prior;
  return attempt_change(work, swapping(a, b, c, d),
                        prior.pair_term(a, c) + prior.pair_term(b, d) - prior.pair_term(a, b) -
                            prior.pair_term(c, d));
}

/// Makes `repeats` proposals, each of a kind chosen at random.
class BlindEdgeMove : public Move {
 public:
  using Proposal = bool (*)(Workspace&, std::size_t);

  BlindEdgeMove(const std::string& name, std::vector<MoveTally> tallies,
                std::vector<Proposal> kinds, int repeats)
      : Move(name), tallies_(std::move(tallies)), kinds_(std::move(kinds)), repeats_(repeats) {}

  void apply(Workspace& work) override {
    std::size_t edges = work.state.graph.edge_count();
    for (int repeat = 0; repeat < repeats_; ++repeat) {
      const std::size_t k = work.random.below(kinds_.size());
      if (tallied(tallies_[k], work.stage, kinds_[k](work, edges)))
        edges = work.state.graph.edge_count();
    }
  }
  std::vector<MoveTally> tallies() const override { return tallies_; }
  void archive(Archive& archive) override { archive(tallies_); }

 private:
  std::vector<MoveTally> tallies_;
  std::vector<Proposal> kinds_;
  int repeats_;
};

MovePointer blind_move(const Spec& spec, const std::string& name, std::vector<MoveTally> tallies,
                       std::vector<BlindEdgeMove::Proposal> kinds, int repeats = 1) {
  if (!spec.infer_graph) return nullptr;
  return std::make_unique<BlindEdgeMove>(name, std::move(tallies), std::move(kinds), repeats);
}

}  // namespace

MovePointer add_delete_move(const Spec& spec, int repeats) {
  return blind_move(spec, "edge_add_delete", {{"edge_add"}, {"edge_delete"}},
                    {propose_add, propose_delete}, repeats);
}

MovePointer flip_move(const Spec& spec) {
  return blind_move(spec, "edge_flip", {MoveTally{"edge_flip"}}, {propose_flip});
}

MovePointer rewire_move(const Spec& spec) {
  return blind_move(spec, "rewire", {MoveTally{"rewire"}}, {propose_rewire});
}

MovePointer swap_move(const Spec& spec) {
  return blind_move(spec, "swap", {MoveTally{"swap"}}, {propose_swap});
}

}  // namespace epiweave::two_component
