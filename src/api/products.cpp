#include "api/products.hpp"

#include <cmath>

#include "api/open_result.hpp"
#include "report/report.hpp"
#include "run/streams.hpp"
#include "summary/export.hpp"

namespace epiweave {

QuantileForecast forecast_result(const Model& model, const Result& result, std::size_t horizon,
                                 std::optional<std::uint64_t> seed, std::size_t samples) {
  constexpr std::size_t kSurelySmallHorizon = 16;
  constexpr double kMostBytes = 2e9;
  const Random random = forecast_stream(seed.value_or(result.provenance().seed));
  if (horizon > kSurelySmallHorizon) {
    // Only the model knows how many paths it draws, so ask it for one step first.
    const Forecast step = model.forecast(result, 1, random);
    const auto step_bytes =
        static_cast<double>(sizeof(double) * step.paths.size() * step.locations.size());
    if (step_bytes * static_cast<double>(horizon) > kMostBytes) {
      reject_setting(
          "horizon",
          fmt::format("the simulated paths would take over 2 GB; the limit for this fit is {:.0f}",
                      std::max<double>(kSurelySmallHorizon, std::floor(kMostBytes / step_bytes))));
    }
  }
  return forecast_quantiles(model.forecast(result, horizon, random), samples);
}

std::vector<std::string> export_names(const Result& result) {
  std::vector<std::string> names = {"draws", "estimates", "edges", "graphml"};
  for (const std::string& name : exportable_tables(result.tree())) names.push_back(name);
  return names;
}

void write_export(std::ostream& out, const Result& result, const FitSummary& summary,
                  const std::string& what, bool all) {
  if (what == "draws") return export_draws(out, result.layout(), result, all);
  if (what == "graphml") return export_graphml(out, summary.tree, summary.graph);
  write_csv(out, what == "edges"       ? export_edges(summary.graph)
                 : what == "estimates" ? export_estimates(summary.parameters)
                                       : export_table(summary.tree, what));
}

std::string report_page(const std::string& title, const Result& result, const FitSummary& summary,
                        std::optional<std::size_t> horizon, Progress& progress) {
  std::optional<QuantileForecast> forecast;
  try {
    if (const std::size_t steps = horizon.value_or(kReportHorizon);
        steps > 0 && result.draws() > 0) {
      forecast = forecast_result(*bind_model(result), result, steps, {});
    }
  } catch (const DamagedResult&) {
    throw;
  } catch (const InputError& error) {
    // Not every model or fit can forecast. That is an error only if the user asked for it.
    if (horizon) throw;
    progress.remark(fmt::format("Note: the report has no forecast: {}", error.what()));
  }
  return fit_report(
      title, summary, [&](std::size_t place) { return result.trace(place); }, forecast);
}

}  // namespace epiweave
