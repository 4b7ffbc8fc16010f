#include <fmt/format.h>

#include <algorithm>

#include "base/text.hpp"
#include "diagnostics/calibration_record.hpp"
#include "diagnostics/calibration_tests.hpp"
#include "diagnostics/intervals.hpp"

namespace epiweave {
namespace {

using CellScores = std::vector<const ReplicateScore*>;

QuantityCalibration assess_quantity(const std::string& name,
                                    const std::vector<QuantityScore>& scores) {
  QuantityCalibration found;
  found.name = name;
  std::vector<double> errors, squares, sds, sizes;
  for (const QuantityScore& score : scores) {
    found.ranks.push_back(score.scaled_rank);
    errors.push_back(score.mean - score.truth);
    squares.push_back(errors.back() * errors.back());
    sds.push_back(score.sd);
    if (!std::isnan(score.ess)) sizes.push_back(score.ess);
  }
  std::ranges::sort(found.ranks);
  std::ranges::sort(sizes);
  for (std::size_t k = 0; k < kCoverageLevels.size(); ++k) {
    found.coverage[k] = rank_coverage(found.ranks, kCoverageLevels[k]);
  }
  found.rank_p_value = uniformity_p_value(found.ranks);
  found.bias = sample_mean(errors);
  found.rmse = std::sqrt(sample_mean(squares));
  found.mean_sd = sample_mean(sds);
  found.median_ess = sorted_quantile(sizes, 0.5);
  return found;
}

EdgeCalibration assess_edges(const CellScores& scores) {
  EdgeCalibration found;
  std::vector<double> ranks, areas, briers;
  for (const ReplicateScore* score : scores) {
    if (std::isnan(score->edges.scaled_rank)) continue;
    ranks.push_back(score->edges.scaled_rank);
    briers.push_back(score->edges.brier);
    if (!std::isnan(score->edges.auc)) areas.push_back(score->edges.auc);
  }
  found.auc = sample_mean(areas);
  found.brier = sample_mean(briers);
  found.p_value = uniformity_p_value(ranks);
  for (std::size_t k = 0; k < kReliabilityBins && !ranks.empty(); ++k) {
    ReliabilityBin bin{static_cast<double>(k) / kReliabilityBins,
                       static_cast<double>(k + 1) / kReliabilityBins};
    for (const ReplicateScore* score : scores) {
      bin.pairs += score->edges.pairs[k];
      bin.predicted += score->edges.expected[k];
      bin.observed += score->edges.present[k];
    }
    bin.predicted /= bin.pairs;
    bin.observed /= bin.pairs;
    found.bins.push_back(bin);
  }
  return found;
}

/// Puts lambda_t[9] before lambda_t[10].
auto natural_order(const QuantityCalibration& quantity) {
  const std::string& name = quantity.name;
  return std::tuple(name.substr(0, name.find('[')), name.size(), name);
}

CellCalibration assess_cell(const std::string& label, const CellScores& scores) {
  CellCalibration cell;
  cell.label = label;
  cell.replicates = scores.size();
  std::map<std::string, std::vector<QuantityScore>> by_name;
  for (const ReplicateScore* score : scores) {
    cell.redrawn += score->redrawn;
    cell.mean_seconds += score->seconds / static_cast<double>(scores.size());
    if (!score->converged) cell.unconverged.push_back(score->replicate);
    for (const auto& [name, quantity] : score->quantities) by_name[name].push_back(quantity);
  }
  for (const auto& [name, quantities] : by_name) {
    cell.quantities.push_back(assess_quantity(name, quantities));
  }
  std::ranges::sort(cell.quantities, {}, natural_order);
  cell.edges = assess_edges(scores);
  return cell;
}

/// Returns the number of tests.
std::size_t allow_for_multiplicity(std::vector<CellCalibration>& cells) {
  std::vector<double> p_values;
  for (const CellCalibration& cell : cells) {
    for (const auto& quantity : cell.quantities) p_values.push_back(quantity.rank_p_value);
    if (!cell.edges.bins.empty()) p_values.push_back(cell.edges.p_value);
  }
  const std::vector<double> adjusted = holm_adjusted(p_values);
  std::size_t next = 0;
  for (CellCalibration& cell : cells) {
    const auto decide = [&](auto& test) {
      test.adjusted_p_value = adjusted[next++];
      test.calibrated = test.adjusted_p_value >= kStudyFalseAlarm;
      cell.calibrated = cell.calibrated && test.calibrated;
    };
    std::ranges::for_each(cell.quantities, decide);
    if (!cell.edges.bins.empty()) decide(cell.edges);
  }
  return next;
}

std::string fault_of(const QuantityCalibration& quantity) {
  std::vector<double> folded = quantity.ranks;
  for (double& rank : folded) rank = std::abs(2 * rank - 1);
  const double shift = sample_mean(quantity.ranks) - 0.5;
  const double spread = sample_mean(folded) - 0.5;
  if (std::abs(shift) > std::abs(spread)) return shift > 0 ? "too low" : "too high";
  return spread > 0 ? "intervals too narrow" : "intervals too wide";
}

std::vector<std::string> study_faults(const Calibration& study) {
  std::vector<std::string> faults;
  for (const CellCalibration& cell : study.cells) {
    const std::string where = cell.label.empty() ? "" : " at " + cell.label;
    for (const QuantityCalibration& quantity : cell.quantities) {
      if (quantity.calibrated) continue;
      faults.push_back(fmt::format("{} ({}){}", quantity.name, fault_of(quantity), where));
    }
    if (!cell.edges.calibrated) faults.push_back("the edge probabilities" + where);
  }
  return faults;
}

void judge_study(Calibration& study, const StudyRecord& record, std::size_t tests) {
  std::vector<std::string> faults = study_faults(study);
  const auto has_failed = [](const ReplicateScore& score) { return !score.failure.empty(); };
  const auto failed = static_cast<std::size_t>(std::ranges::count_if(record.scores, has_failed));
  // Fits that fail are not a random sample, so more than a few could hide anything.
  const bool judged = tests > 0 && 100 * failed <= study.replicates;
  study.calibrated = judged && faults.empty();
  std::vector<std::string>& verdict = study.verdict;
  if (!faults.empty()) {
    const std::size_t count = faults.size();
    faults.resize(std::min<std::size_t>(count, 8));
    verdict.push_back(fmt::format("NOT CALIBRATED: {} of {} tests fail: {}{}.", count, tests,
                                  join(faults, "; "), count > faults.size() ? "; and more" : ""));
    verdict.emplace_back(
        "If the data were simulated from the fitted model, the chains are too short or the sampler "
        "is wrong: raise --warmup and --target-ess to tell which.");
  } else if (judged) {
    verdict.push_back(fmt::format(
        "Calibrated: none of the {} tests finds ranks that are not uniform, with a {}% chance of a "
        "false alarm over all of them.",
        tests, 100 * kStudyFalseAlarm));
  } else {
    verdict.emplace_back("No verdict: too few replicates have a quantity to score.");
  }
  if (study.replicates < study.planned) {
    verdict.push_back(fmt::format(
        "Only {} of {} replicates are here, and the quick ones finish first. Go on with --resume, "
        "or merge the missing shards.",
        study.replicates, study.planned));
  }
  if (study.calibrated && study.replicates < 100 * study.cells.size()) {
    verdict.emplace_back("Under 100 replicates find only gross errors; 1,000 is usual.");
  }
  if (study.unconverged > failed) {
    verdict.push_back(fmt::format(
        "{} replicate(s) did not converge, and are scored like the rest. `epiweave replicate` "
        "reruns one.",
        study.unconverged - failed));
  }
  if (failed > 0) {
    const ReplicateScore& first = *std::ranges::find_if(record.scores, has_failed);
    verdict.push_back(fmt::format(
        "{} fit(s) ended in an error, count as unconverged and have no score. Replicate {}: {}",
        failed, first.replicate, first.failure));
  }
}

}  // namespace

Calibration assess_study(const StudyRecord& record, const std::string& model) {
  Calibration study;
  study.model = model;
  study.condition = record.condition;
  study.planned = record.planned;
  study.replicates = record.scores.size();
  study.seconds = record.seconds;
  std::vector<CellScores> by_cell(record.cells.size());
  for (const ReplicateScore& score : record.scores) by_cell.at(score.cell).push_back(&score);
  for (std::size_t k = 0; k < by_cell.size(); ++k) {
    study.cells.push_back(assess_cell(record.cells[k], by_cell[k]));
    study.redrawn += study.cells[k].redrawn;
    study.unconverged += study.cells[k].unconverged.size();
  }
  judge_study(study, record, allow_for_multiplicity(study.cells));
  return study;
}

}  // namespace epiweave
