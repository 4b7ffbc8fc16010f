// `summary --json` of a study. Scripts depend on these keys: add to them, and rename none.

#include <nlohmann/json.hpp>
#include <ostream>

#include "base/csv.hpp"
#include "summary/study.hpp"

namespace epiweave {
namespace {

using StudyJson = nlohmann::ordered_json;

StudyJson calibrated_quantity_json(const QuantityCalibration& quantity) {
  StudyJson object;
  for (const Coverage& coverage : quantity.coverage) {
    const std::string level = csv_number(coverage.level);
    object["coverage"][level] = coverage.observed;
    object["coverage_band"][level] = std::vector{coverage.low, coverage.high};
  }
  object["rank_p_value"] = quantity.rank_p_value;
  object["adjusted_p_value"] = quantity.adjusted_p_value;
  object["calibrated"] = quantity.calibrated;
  object["bias"] = quantity.bias;
  object["rmse"] = quantity.rmse;
  object["mean_sd"] = quantity.mean_sd;
  object["median_ess"] = quantity.median_ess;
  return object;
}

StudyJson calibrated_edges_json(const EdgeCalibration& edges) {
  StudyJson object;
  object["calibrated"] = edges.calibrated;
  object["rank_p_value"] = edges.p_value;
  object["adjusted_p_value"] = edges.adjusted_p_value;
  object["auc"] = edges.auc;
  object["brier"] = edges.brier;
  for (const ReliabilityBin& bin : edges.bins) {
    StudyJson& row = object["reliability"].emplace_back();
    row["low"] = bin.low;
    row["high"] = bin.high;
    row["pairs"] = bin.pairs;
    row["predicted"] = bin.predicted;
    row["observed"] = bin.observed;
  }
  return object;
}

/// The keys that a study and each of its cells have alike.
StudyJson study_counts_json(const auto& part, std::size_t unconverged) {
  StudyJson object;
  object["calibrated"] = part.calibrated;
  object["replicates"] = part.replicates;
  object["redrawn"] = part.redrawn;
  object["unconverged"] = unconverged;
  object["parameters"] = StudyJson::object();
  return object;
}

void add_cell_json(StudyJson& object, const CellCalibration& cell) {
  for (const QuantityCalibration& quantity : cell.quantities) {
    object["parameters"][quantity.name] = calibrated_quantity_json(quantity);
  }
  if (!cell.edges.bins.empty()) object["edges"] = calibrated_edges_json(cell.edges);
  object["unconverged_replicates"] = cell.unconverged;
}

/// In a sweep, the top level has each quantity at the cell where it does worst.
void add_sweep_json(StudyJson& json, const Calibration& study) {
  for (const CellCalibration& cell : study.cells) {
    StudyJson object = study_counts_json(cell, cell.unconverged.size());
    object["label"] = cell.label;
    add_cell_json(object, cell);
    json["cells"].push_back(object);
    for (const QuantityCalibration& quantity : cell.quantities) {
      StudyJson& worst = json["parameters"][quantity.name];
      if (!worst.is_null() && worst["rank_p_value"] <= quantity.rank_p_value) continue;
      worst = calibrated_quantity_json(quantity);
      worst["cell"] = cell.label;
    }
  }
}

}  // namespace

void print_calibration_json(std::ostream& out, const Calibration& study) {
  StudyJson json = study_counts_json(study, study.unconverged);
  if (study.cells.size() == 1) {
    add_cell_json(json, study.cells[0]);
  } else {
    add_sweep_json(json, study);
  }
  json["planned"] = study.planned;
  json["model"] = study.model;
  json["condition"] = study.condition;
  json["verdict"] = study.verdict;
  json["timing"]["total_seconds"] = study.seconds;
  for (const CellCalibration& cell : study.cells) {
    json["timing"]["seconds_per_replicate"].push_back(cell.mean_seconds);
  }
  out << json.dump(2, ' ', false, StudyJson::error_handler_t::replace) << '\n';
}

}  // namespace epiweave
