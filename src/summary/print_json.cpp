// `summary --json`. Scripts depend on these keys: add to them, and rename none.

#include "summary/json.hpp"
#include "summary/summary.hpp"
#include "summary/tables.hpp"

namespace epiweave {
namespace {

SummaryJson parameters_json(const FitSummary& summary) {
  SummaryJson object = SummaryJson::object();
  for (const auto& [name, place, found] : summary.parameters) {
    object[name] = named_json(estimate_fields(found));
  }
  return object;
}

SummaryJson verdict_json(const FitSummary& summary) {
  SummaryJson object;
  object["headline"] = summary.verdict.headline;
  object["separate_modes"] = summary.verdict.separate_modes;
  object["problems"] = summary.verdict.problems;
  object["cautions"] = summary.verdict.cautions;
  object["advice"] = summary.verdict.advice;
  object["command"] = summary.verdict.command;
  object["target_ess"] = summary.goal.ess;
  object["max_rhat"] = summary.goal.rhat;
  return object;
}

SummaryJson run_json(const FitSummary& summary) {
  SummaryJson object;
  object["model"] = summary.provenance.model;
  object["finished"] = summary.provenance.finished;
  object["chains"] = summary.chains;
  object["draws"] = summary.draws;
  object["warmup"] = summary.record.warmup;
  object["lengthenings"] = summary.record.lengthenings;
  object["thin"] = summary.record.thin;
  object["seed"] = summary.provenance.seed;
  object["ranks"] = summary.record.ranks;
  object["threads"] = summary.record.threads;
  object["version"] = summary.provenance.program_version;
  object["vector_target"] = summary.provenance.vector_target;
  return object;
}

void add_sampler_json(SummaryJson& json, const Tree& tree) {
  const std::vector<MoveShare> moves = move_shares(tree);
  if (moves.empty()) return;
  SummaryJson plan{{"moves", SummaryJson::array()}, {"disabled_moves", SummaryJson::array()}};
  for (const MoveShare& move : moves) {
    plan[move.enabled ? "moves" : "disabled_moves"].push_back(move.name);
    json["timing"]["move_shares"][move.name] = move.share;
  }
  const std::vector<std::string> settings = labels_of(tree, "sampler", "setting");
  const auto values = numbers_of(tree, "sampler", "value");
  for (std::size_t k = 0; k < std::min(settings.size(), values.size()); ++k)
    plan[settings[k]] = values[k];
  json["sampler_plan"] = std::move(plan);
  json["run"]["retunings"] = retunings(tree);
}

SummaryJson edges_json(const FitSummary& summary) {
  constexpr std::size_t kLeastListed = 10;
  const EdgeList& graph = summary.graph;
  const std::size_t likely = graph.count_above(0.5);
  SummaryJson list = SummaryJson::array();
  for (std::size_t k = 0; k < std::min(graph.edges.size(), std::max(likely, kLeastListed)); ++k) {
    const LikelyEdge& edge = graph.edges[k];
    list.push_back({{"from", graph.ids[edge.from]},
                    {"to", graph.ids[edge.to]},
                    {"probability", edge.probability},
                    {"prior_probability", edge.prior}});
  }
  return {
      {"likely", likely}, {"warnings", edge_warning_sentences(summary.tree)}, {"likeliest", list}};
}

SummaryJson outbreaks_json(const Tree& tree) {
  SummaryJson list = SummaryJson::array();
  for (const RegionalShock& shock : regional_shocks(tree)) {
    list.push_back({{"unit", shock.unit},
                    {"places", shock.places},
                    {"first", shock.first},
                    {"peak", shock.peak},
                    {"last", shock.last},
                    {"n_units", std::llround(shock.units)},
                    {"factor", shock.factor},
                    {"cases", shock.cases},
                    {"expected", shock.expected}});
  }
  return list;
}

void add_group_json(SummaryJson& json, const Tree& tree) {
  add_scores_json(json, tree);
  if (has_shocks(tree)) json["outbreaks"] = outbreaks_json(tree);
  const std::vector<std::string> statistics = labels_of(tree, "predictive_checks", "statistic");
  for (const char* column : {"observed", "replicated", "p_value"}) {
    const auto values = numbers_of(tree, "predictive_checks", column);
    for (std::size_t k = 0; k < std::min(statistics.size(), values.size()); ++k) {
      json["predictive_checks"][statistics[k]][column] = values[k];
    }
  }
  if (const auto group = tree.groups.find("infectivity"); group != tree.groups.end()) {
    for (const auto& [name, array] : group->second) {
      json["infectivity"][name] =
          array.type == Array::Type::kText ? SummaryJson(array.texts) : SummaryJson(array.numbers);
    }
  }
}

}  // namespace

void print_summary_json(std::ostream& out, const FitSummary& summary) {
  SummaryJson json;
  json["converged"] = summary.verdict.converged;
  json["parameters"] = parameters_json(summary);
  json["timing"] = named_json({{"warmup_seconds", summary.record.warmup_seconds},
                               {"sampling_seconds", summary.record.sampling_seconds}});
  json["verdict"] = verdict_json(summary);
  json["run"] = run_json(summary);
  json["acceptance"] = SummaryJson::object();
  for (const MoveTally& move : summary.moves) {
    json["acceptance"][move.name] = named_json({{"proposed", move.proposed},
                                                {"accepted", move.accepted},
                                                {"rate", move.accepted / move.proposed}});
  }
  if (const auto& agreement = summary.agreement) {
    json["edge_agreement"] = named_json({{"correlation", agreement->correlation},
                                         {"largest_difference", agreement->largest_difference}});
    json["edge_agreement"]["disputed_pairs"] = agreement->disputed;
  }
  if (!summary.graph.ids.empty() && !summary.graph.given) json["edges"] = edges_json(summary);
  json["meanings"] = summary.meanings;
  json["findings"] = finding_sentences(summary);
  json["warnings"] = warning_sentences(summary.tree);
  add_group_json(json, summary.tree);
  add_sampler_json(json, summary.tree);
  write_json(out, json);
}

}  // namespace epiweave
