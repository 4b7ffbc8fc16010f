#include <fmt/format.h>

#include <algorithm>

#include "diagnostics/intervals.hpp"
#include "report/page.hpp"
#include "report/plot.hpp"
#include "report/report.hpp"

namespace epiweave {
namespace {

using Mark = LegendKey::Mark;

constexpr std::array<Pen, 3> kPartPens{
    {{colour::kSky, 0}, {colour::kOrange, 0}, {colour::kGreen, 0}}};
constexpr Pen kBaselinePen{colour::kInk, 2};

/// The rows of one scope, by horizon, without that for all horizons.
using ScopeRows = std::span<const GroupScores>;

std::vector<ScopeRows> scopes_shown(const BacktestSummary& summary) {
  const std::size_t horizon = summary.record.design.horizon;
  std::vector<ScopeRows> scopes;
  for (std::size_t first = 0; first < summary.groups.size(); first += horizon + 1) {
    if (is_shown(summary.groups[first].group, summary.record.units.size()) &&
        summary.groups[first + horizon].forecasts > 0)
      scopes.emplace_back(&summary.groups[first], horizon);
  }
  return scopes;
}

std::string scope_title(ScopeRows rows) {
  return rows[0].group.scope == Scope::kTotal ? "Total" : "Districts";
}

std::vector<double> means_by_horizon(ScopeRows rows, std::size_t index, double factor = 1) {
  std::vector<double> means;
  for (const GroupScores& found : rows) means.push_back(factor * found.means[index]);
  return means;
}

Axis horizon_axis(std::size_t horizon) {
  Axis axis{0.5, static_cast<double>(horizon) + 0.5, {}, "Steps ahead"};
  for (std::size_t step = 1; step <= horizon; step += 1 + horizon / 10)
    axis.ticks.push_back({static_cast<double>(step), std::to_string(step)});
  return axis;
}

/// At most `most` steps from 0, with the first and the last among them.
std::vector<std::size_t> some_steps(std::size_t horizon, std::size_t most) {
  std::vector<std::size_t> steps{0};
  const std::size_t count = std::min(horizon, most);
  for (std::size_t k = 1; k < count; ++k) steps.push_back(k * (horizon - 1) / (count - 1));
  return steps;
}

void draw_bar(Svg& svg, const Plot& plot, Interval x, Interval y, const Pen& pen) {
  const Pixel low = plot.at(x.low, y.low), high = plot.at(x.high, y.high);
  if (low.y > high.y) svg.box({low.x, high.y, high.x - low.x, low.y - high.y}, pen);
}

/// The forecasts of the total at one step ahead, each as a bar at the time that it forecasts.
void draw_past_forecasts(Svg& svg, const Frame& frame, const BacktestRecord& record,
                         std::size_t step) {
  const std::size_t first = record.origins[0].row + 1;
  const std::size_t end = record.origins.back().row + 1 + record.design.horizon;
  const Timeline time = timeline({&record.times[first], record.times.data() + end});
  std::vector<double> counts(end - first, NAN), at, scored, highs;
  std::vector<const HubQuantiles*> forecasts;
  for (const OriginForecast& origin : record.origins) {
    for (std::size_t k = 0; k < record.design.horizon && !origin.cells.empty(); ++k) {
      const CellForecast& cell = origin.cells[(k + 1) * record.locations() - 1];
      counts[origin.row + 1 + k - first] = cell.observed;
      if (k != step) continue;
      at.push_back(time.at[origin.row + 1 + k - first]);
      scored.push_back(cell.observed);
      highs.push_back(hub_quantile(cell.quantiles, 0.95));
      forecasts.push_back(&cell.quantiles);
    }
  }
  Axis axis = time.axis;
  axis.low -= 1;
  axis.high += 1;
  Plot plot(svg, frame, axis, zero_axis({counts, highs}, "Cases", 4));
  plot.title(counted(step + 1, "step") + " ahead");
  const double half = std::min(0.4 * static_cast<double>(record.design.every), 0.9);
  for (std::size_t k = 0; k < forecasts.size(); ++k) {
    const auto level = [&](double p) { return hub_quantile(*forecasts[k], p); };
    const Interval x{at[k] - half, at[k] + half};
    draw_bar(svg, plot, x, {level(0.05), level(0.95)}, {colour::kBlue, 0, 0.2});
    draw_bar(svg, plot, x, {level(0.25), level(0.75)}, {colour::kBlue, 0, 0.38});
  }
  plot.line(time.at, counts, {colour::kGrey, 0.8});
  plot.dots(at, scored, {colour::kInk, 4});
}

void add_past_forecast_figure(Page& page, const BacktestRecord& record) {
  constexpr double kRow = 230;
  const std::vector<std::size_t> steps = some_steps(record.design.horizon, 2);
  Svg svg(24 + kRow * static_cast<double>(steps.size()));
  svg.legend({68, 10}, {{Mark::kDot, {}, "observed"},
                        {Mark::kArea, {colour::kBlue, 0, 0.5}, "50% interval"},
                        {Mark::kArea, {colour::kBlue, 0, 0.2}, "90% interval"}});
  for (std::size_t k = 0; k < steps.size(); ++k) {
    draw_past_forecasts(svg, wide_frame(50 + kRow * static_cast<double>(k), kRow - 70), record,
                        steps[k]);
  }
  page.figure(svg,
              "Forecasts of the total, each at the time that it forecasts. Nine in ten dots should "
              "lie on their bars.");
}

void add_interval_score_figure(Page& page, const std::vector<ScopeRows>& scopes) {
  const PanelGrid grid{.columns = 2, .row_height = 220, .top = 24};
  Svg svg(grid.height(2 * scopes.size()));
  svg.legend({68, 10}, {{Mark::kArea, kPartPens[0], "dispersion"},
                        {Mark::kArea, kPartPens[1], "too high"},
                        {Mark::kArea, kPartPens[2], "too low"},
                        {Mark::kLine, kBaselinePen, "last-value baseline"}});
  for (std::size_t panel = 0; panel < 2 * scopes.size(); ++panel) {
    const ScopeRows rows = scopes[panel / 2];
    const std::size_t first = panel % 2 == 0 ? score::kWis : score::kLogWis;
    const std::vector<double> own = means_by_horizon(rows, first);
    const std::vector<double> baseline = means_by_horizon(rows, first + kPartPens.size() + 1);
    Axis steps = horizon_axis(rows.size());
    if (panel / 2 + 1 < scopes.size()) steps.title.clear();
    Plot plot(svg, grid.frame(panel), steps, zero_axis({own, baseline}, "WIS", 4));
    plot.title(scope_title(rows).append(panel % 2 == 0 ? "" : ", log scale"));
    for (std::size_t k = 0; k < rows.size(); ++k) {
      const Interval x{static_cast<double>(k) + 0.7, static_cast<double>(k) + 1.3};
      Interval y;
      for (std::size_t part = 0; part < kPartPens.size(); ++part) {
        y = {y.high, y.high + rows[k].means[first + 1 + part]};
        draw_bar(svg, plot, x, y, kPartPens[part]);
      }
      svg.line({plot.at(x.low, baseline[k]), plot.at(x.high, baseline[k])}, kBaselinePen);
    }
  }
  page.figure(svg,
              "The weighted interval score, in its three parts. Lower is better, and a bar that "
              "ends under its black line beats the baseline.");
}

void add_interval_coverage_figure(Page& page, const std::vector<ScopeRows>& scopes) {
  constexpr Pen kPitPen{colour::kBlue, 1.8}, kPlainPen{colour::kOrange, 1.8};
  constexpr std::array<double, 2> kWhole{0, 100};
  const PanelGrid grid{.columns = 2, .row_height = 240, .top = 24};
  Svg svg(grid.height(scopes.size()));
  svg.legend({68, 10}, {{Mark::kLine, kPitPen, "by the PIT"}, {Mark::kLine, kPlainPen, "plain"}});
  for (std::size_t panel = 0; panel < scopes.size(); ++panel) {
    const ScopeRows rows = scopes[panel];
    std::vector<double> steps;
    for (const GroupScores& found : rows) steps.push_back(static_cast<double>(found.group.horizon));
    Plot plot(svg, grid.frame(panel), horizon_axis(rows.size()), zero_axis({kWhole}, "Covered, %"));
    plot.title(scope_title(rows));
    plot.level(50);
    plot.level(90);
    for (const auto& [index, pen] :
         {std::pair(score::kCoverage50, kPlainPen), std::pair(score::kCoverage90, kPlainPen),
          std::pair(score::kPitCoverage50, kPitPen), std::pair(score::kPitCoverage90, kPitPen)}) {
      const std::vector<double> covered = means_by_horizon(rows, index, 100);
      plot.line(steps, covered, pen);
      plot.dots(steps, covered, {pen.colour, 5});
    }
  }
  page.figure(svg,
              "Coverage of the 50% and 90% intervals, which should follow the dashed lines. Plain "
              "coverage counts an interval's ends as inside, so it is high where counts are small. "
              "Coverage by the PIT allows for that.");
}

void add_pit_figure(Page& page, const std::vector<ScopeRows>& scopes) {
  const PanelGrid grid{.columns = 4, .row_height = 160};
  const std::vector<std::size_t> steps = some_steps(scopes[0].size(), grid.columns);
  Svg svg(grid.height(grid.columns * scopes.size()));
  for (std::size_t row = 0; row < scopes.size(); ++row) {
    std::vector<double> densities{1.2};
    for (const std::size_t step : steps) {
      for (const double share : scopes[row][step].pit) densities.push_back(share * kPitBins);
    }
    for (std::size_t column = 0; column < steps.size(); ++column) {
      Plot plot(svg, grid.frame(row * grid.columns + column),
                {0, 1, {{0, "0"}, {0.5, "0.5"}, {1, "1"}}, row + 1 == scopes.size() ? "PIT" : ""},
                zero_axis({densities}, column == 0 ? "Density" : "", 3));
      plot.title(fmt::format("{}, {} ahead", scope_title(scopes[row]), steps[column] + 1));
      for (std::size_t bin = 0; bin < kPitBins; ++bin) {
        const auto left = static_cast<double>(bin);
        draw_bar(svg, plot, {(left + 0.04) / kPitBins, (left + 0.96) / kPitBins},
                 {0, densities[1 + column * kPitBins + bin]}, {colour::kBlue, 0, 0.6});
      }
      plot.level(1);
    }
  }
  page.figure(svg,
              "PIT histograms: where the counts fell in their forecasts. Flat is calibrated. A U "
              "means that intervals are too narrow, and a slope down to the right that forecasts "
              "are too high. The total has one count for each origin, so its bars are noisy.");
}

}  // namespace

std::string backtest_report(const std::string& title, const BacktestSummary& summary) {
  Page page(title, backtest_sentence(summary));
  page.verdict(summary.sound(), backtest_headline(summary), backtest_problems(summary));
  page.bullets(backtest_findings(summary));
  const std::vector<ScopeRows> scopes = scopes_shown(summary);
  if (scopes.empty()) return page.html();
  page.section("Forecasts");
  add_past_forecast_figure(page, summary.record);
  page.section("Scores");
  add_interval_score_figure(page, scopes);
  page.section("Calibration");
  add_interval_coverage_figure(page, scopes);
  add_pit_figure(page, scopes);
  page.section("By horizon");
  for (const auto& [caption, table] : backtest_tables(summary)) page.table(table, caption + '.');
  return page.html();
}

}  // namespace epiweave
