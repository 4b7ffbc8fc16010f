#include "diagnostics/calibration_record.hpp"

#include <algorithm>
#include <set>

namespace epiweave {
namespace {

// Each list of columns serves both writing and reading.

void for_counters(auto& score, auto visit) {
  visit("study_seed", score.study_seed);
  visit("number", score.replicate);
  visit("cell", score.cell);
  visit("fit_seed", score.fit_seed);
  visit("redrawn", score.redrawn);
  visit("draws", score.draws);
  visit("converged", score.converged);
}

constexpr std::array<std::pair<const char*, double QuantityScore::*>, 7> kQuantityColumns{{
    {"truth", &QuantityScore::truth},
    {"mean", &QuantityScore::mean},
    {"sd", &QuantityScore::sd},
    {"ess", &QuantityScore::ess},
    {"rank", &QuantityScore::rank},
    {"ranked", &QuantityScore::ranked},
    {"scaled_rank", &QuantityScore::scaled_rank},
}};

constexpr std::array<std::pair<const char*, double EdgeScore::*>, 3> kEdgeColumns{{
    {"scaled_rank", &EdgeScore::scaled_rank},
    {"auc", &EdgeScore::auc},
    {"brier", &EdgeScore::brier},
}};

using BinColumn = std::array<double, kReliabilityBins> EdgeScore::*;
constexpr std::array<std::pair<const char*, BinColumn>, 3> kBinColumns{{
    {"pairs", &EdgeScore::pairs},
    {"expected", &EdgeScore::expected},
    {"present", &EdgeScore::present},
}};

void add_quantities(Group& group, const std::vector<ReplicateScore>& scores) {
  std::set<std::string> names;
  for (const ReplicateScore& score : scores) {
    for (const auto& [name, quantity] : score.quantities) names.insert(name);
  }
  group["quantity"] = Array::labels("quantity", {names.begin(), names.end()});
  for (const auto& [column, field] : kQuantityColumns) {
    std::vector<double> values;
    for (const ReplicateScore& score : scores) {
      for (const std::string& name : names) {
        const auto found = score.quantities.find(name);
        values.push_back(found == score.quantities.end() ? NAN : found->second.*field);
      }
    }
    group[column] = Array::matrix("replicate", "quantity", scores.size(), names.size(), values);
  }
}

void add_edges(Group& group, const std::vector<ReplicateScore>& scores) {
  for (const auto& [column, field] : kEdgeColumns) {
    std::vector<double> values;
    values.reserve(scores.size());
    for (const ReplicateScore& score : scores) values.push_back(score.edges.*field);
    group[column] = Array::reals("replicate", values);
  }
  for (const auto& [column, field] : kBinColumns) {
    std::vector<double> values;
    for (const ReplicateScore& score : scores) {
      values.insert(values.end(), (score.edges.*field).begin(), (score.edges.*field).end());
    }
    group[column] = Array::matrix("replicate", "bin", scores.size(), kReliabilityBins, values);
  }
}

}  // namespace

void StudyRecord::sort() {
  std::ranges::stable_sort(scores, {}, &ReplicateScore::key);
  const auto same = [](const auto& a, const auto& b) { return a.key() == b.key(); };
  scores.erase(std::unique(scores.begin(), scores.end(), same), scores.end());
}

Tree StudyRecord::to_tree() const {
  Tree tree;
  tree["study"]["cell"] = Array::labels("cell", cells);
  tree["study"]["condition"] = Array::labels("condition", {condition});
  tree["study"]["planned"] = Array::scalar(static_cast<double>(planned));
  tree["timing"]["total_seconds"] = Array::scalar(seconds);

  std::map<std::string, std::vector<double>> counters;
  const ReplicateScore blank;
  for_counters(blank, [&](const char* column, auto /*value*/) { counters[column]; });
  std::vector<double> times;
  std::vector<std::string> failures;
  for (const ReplicateScore& score : scores) {
    for_counters(score, [&](const char* column, auto value) {
      counters[column].push_back(static_cast<double>(value));
    });
    times.push_back(score.seconds);
    failures.push_back(score.failure);
  }
  for (auto& [column, values] : counters) {
    tree["replicates"][column] = Array::integers("replicate", std::move(values));
  }
  tree["replicates"]["failure"] = Array::labels("replicate", failures);
  tree["timing"]["seconds"] = Array::reals("replicate", times);
  add_quantities(tree["scores"], scores);
  add_edges(tree["edges"], scores);
  return tree;
}

StudyRecord StudyRecord::from_tree(const Tree& tree) {
  StudyRecord record;
  record.cells = tree.at("study", "cell").texts;
  record.condition = tree.at("study", "condition").texts.at(0);
  record.planned = static_cast<std::size_t>(tree.at("study", "planned").numbers.at(0));
  record.seconds = tree.at("timing", "total_seconds").numbers.at(0);
  const std::vector<std::string>& names = tree.at("scores", "quantity").texts;
  for (const std::string& failure : tree.at("replicates", "failure").texts) {
    const std::size_t row = record.scores.size();
    ReplicateScore& score = record.scores.emplace_back();
    score.failure = failure;
    score.seconds = tree.at("timing", "seconds").numbers.at(row);
    for_counters(score, [&]<class T>(const char* column, T& value) {
      value = static_cast<T>(tree.at("replicates", column).numbers.at(row));
    });
    for (std::size_t k = 0; k < names.size(); ++k) {
      QuantityScore quantity;
      for (const auto& [column, field] : kQuantityColumns) {
        quantity.*field = tree.at("scores", column).numbers.at(row * names.size() + k);
      }
      if (!std::isnan(quantity.scaled_rank)) score.quantities[names[k]] = quantity;
    }
    for (const auto& [column, field] : kEdgeColumns) {
      score.edges.*field = tree.at("edges", column).numbers.at(row);
    }
    for (const auto& [column, field] : kBinColumns) {
      const std::vector<double>& values = tree.at("edges", column).numbers;
      for (std::size_t bin = 0; bin < kReliabilityBins; ++bin) {
        (score.edges.*field)[bin] = values.at(row * kReliabilityBins + bin);
      }
    }
  }
  return record;
}

}  // namespace epiweave
