#include "summary/summary.hpp"

#include <algorithm>

namespace epiweave {
namespace {

/// Reads a few traces at a time, so that memory stays bounded however long the run was.
std::vector<Parameter> estimate_parameters(const Result& result) {
  constexpr std::size_t kValuesAtOnce = 4'000'000;
  std::vector<Parameter> parameters;
  for (const auto& [name, place] : result.layout().monitored()) {
    parameters.push_back({name, place, {}});
  }
  if (result.draws() == 0) return parameters;
  const std::size_t batch = 1 + kValuesAtOnce / (result.chains() * result.draws());
  for (std::size_t first = 0; first < parameters.size(); first += batch) {
    std::vector<std::size_t> places;
    for (std::size_t k = first; k < std::min(first + batch, parameters.size()); ++k) {
      places.push_back(parameters[k].place);
    }
    const std::vector<ChainTraces> traces = result.traces(places);
    for (std::size_t k = 0; k < traces.size(); ++k) {
      parameters[first + k].estimate = estimate(traces[k]);
    }
  }
  return parameters;
}

std::vector<MoveTally> pool_tallies(const std::vector<std::vector<MoveTally>>& by_chain) {
  std::vector<MoveTally> moves;
  for (const auto& chain : by_chain) {
    for (const MoveTally& tally : chain) {
      const auto move = std::ranges::find(moves, tally.name, &MoveTally::name);
      if (move == moves.end()) {
        moves.push_back(tally);
      } else {
        move->proposed += tally.proposed;
        move->accepted += tally.accepted;
      }
    }
  }
  return moves;
}

}  // namespace

std::optional<EdgeAgreement> edge_agreement(const Tree& tree, const EdgeList& graph) {
  const Array* by_chain = tree.find("graph", "edge_probability_by_chain");
  if (by_chain == nullptr || by_chain->shape.empty() || by_chain->shape[0] < 2) return {};
  EdgeAgreement agreement;
  const auto correlation = numbers_of(tree, "graph", "chain_correlation");
  if (!correlation.empty()) agreement.correlation = correlation[0];
  for (const LikelyEdge& edge : graph.edges) {
    const double gap = edge.highest - edge.lowest;
    agreement.largest_difference = std::max(agreement.largest_difference, gap);
    agreement.disputed += gap > EdgeAgreement::kDisputedGap ? 1 : 0;
  }
  return agreement;
}

FitSummary summarise(const Result& result) {
  FitSummary summary;
  summary.path = result.path();
  summary.provenance = result.provenance();
  summary.record = result.record();
  summary.chains = result.chains();
  summary.draws = result.draws();
  summary.tree = result.tree();
  summary.parameters = estimate_parameters(result);
  summary.meanings = element_meanings(result.layout(), summary.tree);
  summary.moves = pool_tallies(summary.record.tallies);
  summary.graph = edge_list(summary.tree);
  summary.agreement = edge_agreement(summary.tree, summary.graph);
  summary.goal = {summary.record.target_ess, summary.record.max_rhat};
  summary.verdict = judge(summary);
  return summary;
}

}  // namespace epiweave
