#pragma once

// A made-up fit, for tests of what is said and drawn of one.

#include <string>
#include <vector>

#include "mcmc/random.hpp"
#include "summary/summary.hpp"

namespace epiweave {

inline ChainDraws independent_draws(std::size_t chains, std::size_t draws) {
  Random random(5);
  ChainDraws result(chains, std::vector<double>(draws));
  for (auto& chain : result) {
    for (double& draw : chain) draw = random.normal();
  }
  return result;
}

/// Brings the derived fields up to date with the others.
inline FitSummary& rejudge(FitSummary& summary) {
  summary.graph = edge_list(summary.tree);
  summary.agreement = edge_agreement(summary.tree, summary.graph);
  summary.verdict = judge(summary);
  return summary;
}

/// A finished run of one quantity, `migration`.
inline FitSummary summary_of(const ChainDraws& chains) {
  FitSummary summary;
  summary.path = "run.h5";
  summary.provenance.model = "example";
  summary.provenance.finished = true;
  summary.record.warmup = summary.record.steps = 500;
  summary.chains = chains.size();
  summary.draws = chains[0].size();
  summary.parameters = {{"migration", 0, estimate(chains)}};
  return rejudge(summary);
}

/// Three units, with the probabilities that two chains give to the pairs 0-1, 0-2 and 1-2.
inline Tree graph_of_three(const std::vector<double>& first, const std::vector<double>& second,
                           double correlation = 1) {
  Tree tree;
  std::vector<double> both = first;
  both.insert(both.end(), second.begin(), second.end());
  std::vector<double> pooled(3);
  for (std::size_t k = 0; k < 3; ++k) pooled[k] = (first[k] + second[k]) / 2;
  tree["graph"] = {{"unit", Array::labels("unit", {"01", "02", "=3"})},
                   {"edge_from", Array::integers("pair", {0, 0, 1})},
                   {"edge_to", Array::integers("pair", {1, 2, 2})},
                   {"edge_probability", Array::reals("pair", pooled)},
                   {"edge_probability_by_chain", Array::matrix("chain", "pair", 2, 3, both)},
                   {"chain_correlation", Array::scalar(correlation)}};
  tree["constant_data"] = {{"unit", Array::labels("unit", {"02", "=3", "01"})},
                           {"name", Array::labels("unit", {"Köln", "<script>\"&", "Kiel"})},
                           {"lon", Array::reals("unit", {7, 8, 10})},
                           {"lat", Array::reals("unit", {51, 49, 54})}};
  return tree;
}

}  // namespace epiweave
