#include <fmt/format.h>

#include <algorithm>
#include <ostream>

#include "summary/study.hpp"
#include "summary/words.hpp"

namespace epiweave {
namespace {

std::string p_value_text(double p_value) {
  return p_value < 0.001 ? fmt::format("{:.0e}", p_value) : decimals(p_value, 3);
}

/// All cells share one table, with the cell's label as a first column.
void print_coverage(std::ostream& out, const Calibration& study) {
  std::size_t label_width = 0;
  std::size_t name_width = std::string("binomial band").size();
  for (const CellCalibration& cell : study.cells) {
    if (!cell.label.empty()) label_width = std::max(label_width, cell.label.size() + 2);
    for (const auto& quantity : cell.quantities) {
      name_width = std::max(name_width, quantity.name.size());
    }
  }
  const auto start_row = [&](const std::string& label, const std::string& name) -> std::ostream& {
    return out << fmt::format("  {:<{}}{:<{}}", label, label_width, name, name_width);
  };
  const auto figures = [](const auto&... texts) {
    return fmt::format("{:>13}{:>13}{:>13}{:>9}{:>10}{:>11}{:>10}{:>7}", texts...);
  };
  out << "\nCoverage of central intervals, and the test of uniform ranks (! marks a failure)\n";
  start_row("", "quantity") << figures("50%", "90%", "95%", "rank p", "adjusted", "bias", "RMSE",
                                       "ESS")
                            << '\n';
  for (const CellCalibration& cell : study.cells) {
    for (const QuantityCalibration& found : cell.quantities) {
      const auto covered = [&](std::size_t k) { return decimals(found.coverage[k].observed, 3); };
      start_row(cell.label, found.name)
          << figures(covered(0), covered(1), covered(2), p_value_text(found.rank_p_value),
                     p_value_text(found.adjusted_p_value), rounded(found.bias, 2),
                     rounded(found.rmse, 2), decimals(found.median_ess, 0))
          << (found.calibrated ? "\n" : " !\n");
    }
    if (cell.quantities.empty()) continue;
    start_row("", "binomial band");
    for (const Coverage& coverage : cell.quantities[0].coverage) {
      out << fmt::format("  {:.3f}-{:.3f}", coverage.low, coverage.high);
    }
    out << '\n';
  }
  out << "  One coverage in 20 falls outside its band by chance.\n";
}

void print_reliability(std::ostream& out, const EdgeCalibration& edges) {
  if (edges.bins.empty()) return;
  const auto row = [&](const auto&... texts) {
    out << fmt::format("  {:<11}{:>13}{:>11}{:>10}\n", texts...);
  };
  out << "\nReliability of edge probabilities\n";
  row("probability", "pairs", "predicted", "observed");
  for (const ReliabilityBin& bin : edges.bins) {
    row(fmt::format("{:.1f}-{:.1f}", bin.low, bin.high), grouped(bin.pairs),
        decimals(bin.predicted, 3), decimals(bin.observed, 3));
  }
  out << fmt::format("  Rank p {} (adjusted {}), mean AUC {}, Brier score {}.{}\n",
                     p_value_text(edges.p_value), p_value_text(edges.adjusted_p_value),
                     decimals(edges.auc, 3), decimals(edges.brier, 4),
                     edges.calibrated ? "" : " !");
}

void print_sweep(std::ostream& out, const Calibration& study) {
  const auto row = [&](const auto&... texts) {
    out << fmt::format("  {:>10}{:>9}{:>13}{:>9}{:>10}{:>8}{:>12}  {}\n", texts...);
  };
  out << "\nSettings\n";
  row("replicates", "redrawn", "unconverged", "seconds", "edge AUC", "edge p", "calibrated",
      "setting");
  for (const CellCalibration& cell : study.cells) {
    row(cell.replicates, cell.redrawn, cell.unconverged.size(), rounded(cell.mean_seconds, 2),
        decimals(cell.edges.auc, 3),
        cell.edges.bins.empty() ? "-" : p_value_text(cell.edges.p_value),
        cell.quantities.empty() ? "-" : (cell.calibrated ? "yes" : "NO"), cell.label);
  }
}

}  // namespace

void print_calibration(std::ostream& out, const Calibration& study) {
  out << fmt::format("Calibration study of the {} model\n  {} in {}; {} unconverged.\n",
                     study.model, counted(study.replicates, "replicate"),
                     duration_text(study.seconds), study.unconverged);
  if (study.replicates > 0) {
    const auto redrawn = static_cast<double>(study.redrawn);
    out << fmt::format("  Condition on the data: {}.\n  {} failed it ({}) and were redrawn.\n",
                       study.condition, counted(study.redrawn, "data set"),
                       percent(redrawn / (redrawn + static_cast<double>(study.replicates))));
    print_coverage(out, study);
  }
  if (study.cells.size() == 1) {
    print_reliability(out, study.cells[0].edges);
  } else {
    print_sweep(out, study);
  }
  for (const CellCalibration& cell : study.cells) {
    std::vector<std::string> numbers;
    for (const std::size_t number : cell.unconverged) numbers.push_back(std::to_string(number));
    if (numbers.empty()) continue;
    out << fmt::format("\nUnconverged replicates{}{}: {}", cell.label.empty() ? "" : " at ",
                       cell.label, listed(numbers, 12));
  }
  out << (study.unconverged > 0 ? "\n\nVerdict:" : "\nVerdict:");
  for (const std::string& sentence : study.verdict) out << "\n  " << sentence;
  out << '\n';
}

}  // namespace epiweave
