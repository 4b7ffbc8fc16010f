#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "report/page.hpp"
#include "report/plot.hpp"
#include "report/report.hpp"

namespace epiweave {
namespace {

constexpr Pen kChanceBand{colour::kSilver, 0, 0.55};

Pen quantity_pen(bool calibrated, double width) {
  return {calibrated ? colour::kBlue : colour::kRed, width};
}

void add_coverage_figure(Page& page, const CellCalibration& cell) {
  constexpr double kRow = 19;
  constexpr double kNames = 150;
  const double height = kRow * static_cast<double>(cell.quantities.size());
  const double width = (Svg::kWidth - kNames) / kCoverageLevels.size();
  Svg svg(height + 70);
  for (std::size_t level = 0; level < kCoverageLevels.size(); ++level) {
    std::vector<double> shares;
    for (const QuantityCalibration& quantity : cell.quantities) {
      const Coverage& coverage = quantity.coverage[level];
      shares.insert(shares.end(), {coverage.low, coverage.high, coverage.observed});
    }
    const Frame frame{kNames + width * static_cast<double>(level), 26, width - 30, height};
    Plot plot(svg, frame, value_axis({shares}, "Share that held the truth", 3), {});
    plot.title(percent(kCoverageLevels[level]) + " intervals");
    for (std::size_t row = 0; row < cell.quantities.size(); ++row) {
      const QuantityCalibration& quantity = cell.quantities[row];
      const Coverage& coverage = quantity.coverage[level];
      const double middle = frame.top + kRow * (static_cast<double>(row) + 0.5);
      const double left = plot.at(coverage.low, 0).x;
      svg.box({left, middle - 5, plot.at(coverage.high, 0).x - left, 10}, kChanceBand);
      svg.dots({{plot.at(coverage.observed, 0).x, middle}}, quantity_pen(quantity.calibrated, 7));
      if (level == 0) {
        svg.text({kNames - 8, middle}, shortened(quantity.name, 22),
                 {"end", quantity.calibrated ? "" : "alarm"});
      }
    }
    svg.line({plot.at(kCoverageLevels[level], 0), plot.at(kCoverageLevels[level], 1)},
             {colour::kGrey, 1, 1, true});
  }
  page.figure(svg,
              "Coverage of the posterior intervals. If the sampler is calibrated, 19 in 20 dots "
              "fall inside their grey binomial band. Red marks a quantity that is miscalibrated "
              "even after allowing for the number of tests.");
}

void add_rank_figure(Page& page, const CellCalibration& cell) {
  const PanelGrid grid{.columns = 4, .row_height = 150};
  Svg svg(grid.height(cell.quantities.size()));
  RankBand band;
  std::size_t band_count = 0;
  for (std::size_t k = 0; k < cell.quantities.size(); ++k) {
    const QuantityCalibration& quantity = cell.quantities[k];
    const std::vector<double>& ranks = quantity.ranks;
    if (ranks.empty()) continue;
    if (ranks.size() != band_count) band = rank_band(band_count = ranks.size());
    // Less the diagonal, since on the ECDF itself the band is too thin to see. The band holds at
    // its own points, so the ECDF is drawn at those.
    std::vector<double> at{0}, low{0}, high{0}, excess{0};
    for (std::size_t point = 0; point < band.at.size(); ++point) {
      const double x = band.at[point];
      const auto below = static_cast<double>(std::ranges::upper_bound(ranks, x) - ranks.begin());
      at.push_back(x);
      low.push_back(band.low[point] - x);
      high.push_back(band.high[point] - x);
      excess.push_back(below / static_cast<double>(ranks.size()) - x);
    }
    at.push_back(1);
    for (auto* series : {&low, &high, &excess}) series->push_back(0);
    const bool bottom = k + grid.columns >= cell.quantities.size();
    Plot plot(svg, grid.frame(k),
              {0, 1, {{0, "0"}, {0.5, "0.5"}, {1, "1"}}, bottom ? "Rank of the truth" : ""},
              value_axis({low, high, excess}, k % grid.columns == 0 ? "ECDF − uniform" : "", 3));
    plot.title(quantity.name, !quantity.calibrated);
    plot.band(at, low, high, kChanceBand);
    plot.line(at, excess, quantity_pen(quantity.calibrated, 1.4));
  }
  page.figure(svg,
              "Rank ECDFs, as differences from the uniform. If the sampler is calibrated, a line "
              "stays wholly inside its band 19 times in 20. A hump above the band means that "
              "estimates are too high, and a dip that they are too low. A hump and then a dip "
              "means that intervals are too narrow.");
}

void add_reliability_figure(Page& page, const EdgeCalibration& edges) {
  if (edges.bins.empty()) return;
  std::vector<double> predicted, observed;
  for (const ReliabilityBin& bin : edges.bins) {
    if (bin.pairs == 0) continue;
    predicted.push_back(bin.predicted);
    observed.push_back(bin.observed);
  }
  constexpr std::array<double, 3> kDiagonal{0, 0.5, 1};
  Svg svg(330);
  Plot plot(svg, {300, 10, 280, 280}, value_axis({kDiagonal}, "Posterior probability"),
            value_axis({kDiagonal}, "Share that were true edges"));
  plot.line(kDiagonal, kDiagonal, {colour::kGrey, 1, 1, true});
  plot.line(predicted, observed, quantity_pen(edges.calibrated, 1.2));
  plot.dots(predicted, observed, quantity_pen(edges.calibrated, 7));
  page.figure(svg, fmt::format("Reliability of the edge probabilities, with pairs grouped by their "
                               "probability. Calibrated ones lie on the diagonal (adjusted p-value "
                               "{}). The mean AUC is {}.",
                               rounded(edges.adjusted_p_value, 2), decimals(edges.auc, 3)));
}

TextTable coverage_table(const CellCalibration& cell) {
  TextTable table{{"Quantity", "50%", "90%", "95%", "Rank p-value", "Adjusted p-value", "Bias",
                   "RMSE", "Median ESS", ""}};
  for (const QuantityCalibration& q : cell.quantities) {
    table.rows.push_back({q.name, decimals(q.coverage[0].observed, 3),
                          decimals(q.coverage[1].observed, 3), decimals(q.coverage[2].observed, 3),
                          rounded(q.rank_p_value, 2), rounded(q.adjusted_p_value, 2),
                          rounded(q.bias, 2), rounded(q.rmse, 2), decimals(q.median_ess, 0),
                          q.calibrated ? "" : "!"});
  }
  return table;
}

TextTable sweep_table(const Calibration& study) {
  TextTable table{{"Setting", "Replicates", "Redrawn", "Unconverged", "Time per replicate", ""}};
  for (const CellCalibration& cell : study.cells) {
    table.rows.push_back({cell.label, grouped(cell.replicates), grouped(cell.redrawn),
                          grouped(cell.unconverged.size()), duration_text(cell.mean_seconds),
                          cell.calibrated ? "" : "!"});
  }
  return table;
}

}  // namespace

std::string study_report(const std::string& title, const Calibration& study) {
  Page page(title, fmt::format("A calibration study of the {} model: {} of {}.", study.model,
                               grouped(study.replicates), counted(study.planned, "replicate")));
  if (!study.verdict.empty()) {
    page.verdict(study.calibrated, study.verdict[0],
                 {study.verdict.begin() + 1, study.verdict.end()});
  }
  page.paragraph(
      "Each replicate draws parameters from the prior, simulates data and fits them. A calibrated "
      "sampler's 90% intervals then hold the truth 90% of the time.");
  if (!study.condition.empty()) {
    page.paragraph(
        fmt::format("Data had to meet a condition: {}. {} failed it and had to be redrawn.",
                    study.condition, counted(study.redrawn, "data set")));
  }
  if (study.cells.size() > 1) {
    page.table(sweep_table(study), "The settings. A ! marks one that is miscalibrated.");
  }

  // A large sweep would swell the page, so figures go to the failing settings first.
  std::ptrdiff_t panels_left = 400;
  for (const bool calibrated : {false, true}) {
    for (const CellCalibration& cell : study.cells) {
      if (cell.calibrated != calibrated || cell.replicates == 0 || cell.quantities.empty())
        continue;
      page.section(cell.label.empty() ? "Coverage and ranks" : cell.label);
      if (panels_left > 0) {
        add_coverage_figure(page, cell);
        add_rank_figure(page, cell);
        add_reliability_figure(page, cell.edges);
      }
      panels_left -= std::ssize(cell.quantities);
      page.table(coverage_table(cell),
                 "Coverage of the 50%, 90% and 95% intervals, and the error of the posterior mean. "
                 "A ! marks a quantity that is miscalibrated.");
    }
  }
  return page.html();
}

}  // namespace epiweave
