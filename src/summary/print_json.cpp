// `summary --json`. Scripts depend on these keys: add to them, and rename none.

#include <nlohmann/json.hpp>
#include <ostream>

#include "summary/summary.hpp"
#include "summary/tables.hpp"

namespace epiweave {
namespace {

/// Keeps keys in order, and writes NaN and infinity as null.
using SummaryJson = nlohmann::ordered_json;

SummaryJson named_json(const std::vector<std::pair<std::string, double>>& values) {
  SummaryJson object = SummaryJson::object();
  for (const auto& [name, value] : values) object[name] = value;
  return object;
}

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

void add_group_json(SummaryJson& json, const Tree& tree) {
  for (const char* group : {"holdout", "information"}) {
    if (tree.groups.contains(group)) json[group] = named_json(scalars_of(tree, group));
  }
  if (const auto shares = case_shares(tree); !shares.empty()) {
    json["case_shares"] = named_json(shares);
  }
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
  json["findings"] = finding_sentences(summary);
  json["warnings"] = warning_sentences(summary.tree);
  add_group_json(json, summary.tree);
  add_sampler_json(json, summary.tree);
  out << json.dump(2, ' ', false, SummaryJson::error_handler_t::replace) << '\n';
}

}  // namespace epiweave
