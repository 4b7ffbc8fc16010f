// A backtest for programs: JSON and CSV.

#include "base/csv.hpp"
#include "summary/backtest_json.hpp"
#include "summary/forecast.hpp"

namespace epiweave {
namespace {

using NamedFigures = std::vector<std::pair<std::string, double>>;

NamedFigures score_figures(const Scores& scores) {
  NamedFigures figures;
  for (std::size_t k = 0; k < scores.size(); ++k) figures.emplace_back(score::kNames[k], scores[k]);
  return figures;
}

NamedFigures group_figures(const GroupScores& found) {
  NamedFigures figures = score_figures(found.means);
  figures.insert(figures.end(), {{"skill", found.skill.value},
                                 {"skill_low", found.skill.low},
                                 {"skill_high", found.skill.high},
                                 {"log_skill", found.log_skill.value},
                                 {"log_skill_low", found.log_skill.low},
                                 {"log_skill_high", found.log_skill.high},
                                 {"pit_coverage_90_low", found.pit_coverage.low},
                                 {"pit_coverage_90_high", found.pit_coverage.high}});
  return figures;
}

void write_names(std::ostream& out, std::vector<std::string> cells, const NamedFigures& figures) {
  for (const auto& [name, value] : figures) cells.push_back(name);
  write_csv_row(out, cells);
}

void write_figures(std::ostream& out, std::vector<std::string> cells, const NamedFigures& figures) {
  for (const auto& [name, value] : figures) cells.push_back(csv_number(value));
  write_csv_row(out, cells);
}

void export_horizons(std::ostream& out, const BacktestSummary& summary) {
  write_names(out, {"scope", "horizon", "forecasts"}, group_figures({}));
  for (const GroupScores& found : summary.groups) {
    std::vector<std::string> cells = group_cells(found.group);
    cells.push_back(std::to_string(found.forecasts));
    write_figures(out, cells, group_figures(found));
  }
}

void export_pit(std::ostream& out, const BacktestSummary& summary) {
  write_csv_row(out, {"scope", "horizon", "low", "high", "share"});
  for (const GroupScores& found : summary.groups) {
    for (std::size_t bin = 0; bin < kPitBins; ++bin) {
      write_figures(out, group_cells(found.group),
                    {{"low", static_cast<double>(bin) / kPitBins},
                     {"high", static_cast<double>(bin + 1) / kPitBins},
                     {"share", found.pit[bin]}});
    }
  }
}

void export_scores(std::ostream& out, const BacktestRecord& record) {
  const auto figures = [](const CellForecast& cell) {
    NamedFigures all = score_figures(scores_of(cell));
    all.insert(all.begin(),
               {{"observed", cell.observed}, {"median", hub_quantile(cell.quantiles, 0.5)}});
    all.insert(all.end(),
               {{"pit_low", cell.pit.below}, {"pit_high", cell.pit.below + cell.pit.at}});
    return all;
  };
  write_names(out, {"origin", "horizon", "time", "location"}, figures({}));
  for (const OriginForecast& origin : record.origins) {
    for (std::size_t k = 0; k < origin.cells.size(); ++k) {
      const std::size_t horizon = k / record.locations() + 1;
      write_figures(out,
                    {record.times[origin.row], std::to_string(horizon),
                     record.times[origin.row + horizon], record.location(k % record.locations())},
                    figures(origin.cells[k]));
    }
  }
}

void export_origins(std::ostream& out, const BacktestRecord& record) {
  write_csv_row(out, {"origin", "converged", "draws", "rhat", "ess_bulk", "seconds", "failure"});
  for (const OriginForecast& origin : record.origins) {
    write_csv_row(out, {record.times[origin.row], origin.converged ? "1" : "0",
                        std::to_string(origin.draws), csv_number(origin.rhat),
                        csv_number(origin.ess), csv_number(origin.seconds), origin.failure});
  }
}

void export_hub_quantiles(std::ostream& out, const BacktestSummary& summary,
                          HubQuantiles CellForecast::*quantiles) {
  const BacktestRecord& record = summary.record;
  write_hub_header(out);
  for (const OriginForecast& origin : record.origins) {
    if (origin.cells.empty()) continue;
    QuantileForecast forecast{record.times[origin.row], {}, {}, {}};
    for (std::size_t k = 0; k < record.locations(); ++k)
      forecast.locations.push_back({record.location(k), {}});
    for (std::size_t step = 0; step < record.design.horizon; ++step) {
      forecast.times.push_back(record.times[origin.row + 1 + step]);
      for (std::size_t k = 0; k < record.locations(); ++k)
        forecast.locations[k].steps.push_back(origin.cells[step * record.locations() + k].*
                                              quantiles);
    }
    forecast.total = forecast.locations.back();
    forecast.locations.pop_back();
    if (fitted_to_mmwr_weeks(summary.provenance.options)) end_weeks_on_saturday(forecast);
    write_hub_rows(out, forecast, kUsualTarget, true, 1);
  }
}

}  // namespace

std::vector<std::string> backtest_export_names() {
  return {"horizons", "pit", "scores", "origins", "forecasts", "baseline"};
}

void export_backtest(std::ostream& out, const BacktestSummary& summary, const std::string& what) {
  if (what == "horizons") return export_horizons(out, summary);
  if (what == "pit") return export_pit(out, summary);
  if (what == "scores") return export_scores(out, summary.record);
  if (what == "origins") return export_origins(out, summary.record);
  export_hub_quantiles(out, summary,
                       what == "baseline" ? &CellForecast::baseline : &CellForecast::quantiles);
}

void print_backtest_json(std::ostream& out, const BacktestSummary& summary) {
  const BacktestRecord& record = summary.record;
  SummaryJson scores = SummaryJson::array(), fits = SummaryJson::array();
  for (const GroupScores& found : summary.groups) {
    SummaryJson row = group_json(found.group);
    row["forecasts"] = found.forecasts;
    row.update(named_json(group_figures(found)));
    row["pit"] = found.pit;
    scores.push_back(row);
  }
  for (const OriginForecast& origin : record.origins) {
    fits.push_back(
        {{"origin", record.times[origin.row]},
         {"converged", origin.converged},
         {"draws", origin.draws},
         {"rhat", origin.rhat},
         {"ess_bulk", origin.ess},
         {"failure", origin.failure.empty() ? SummaryJson() : SummaryJson(origin.failure)}});
  }
  write_json(out, {{"kind", "backtest"},
                   {"model", summary.provenance.model},
                   {"finished", summary.provenance.finished},
                   {"origins", origin_counts_json(summary)},
                   {"horizon", record.design.horizon},
                   {"every", record.design.every},
                   {"seed", summary.provenance.seed},
                   {"verdict",
                    {{"headline", backtest_headline(summary)},
                     {"problems", backtest_problems(summary)},
                     {"target_ess", record.goal.ess},
                     {"max_rhat", record.goal.rhat}}},
                   {"findings", backtest_findings(summary)},
                   {"scores", scores},
                   {"fits", fits},
                   {"timing", {{"seconds", record.seconds}}}});
}

}  // namespace epiweave
