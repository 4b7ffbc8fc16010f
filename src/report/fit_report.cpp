#include "base/text.hpp"
#include "report/sections.hpp"
#include "summary/tables.hpp"

namespace epiweave {
namespace {

TextTable option_table(const Options& options) {
  TextTable table{.header = {"Option", "Value"}, .text_columns = 2};
  for (const auto& [name, entry] : options.entries()) {
    if (entry.given) table.rows.push_back({"--" + name, join(entry.values, " ")});
  }
  return table;
}

/// The summary's table, with each quantity's meaning above its name.
TextTable explained_estimates(const FitSummary& summary) {
  TextTable table = estimate_table(summary);
  for (auto& row : table.rows) {
    const auto meaning = summary.meanings.find(row[0]);
    if (meaning != summary.meanings.end()) row[0] = meaning->second + '\n' + row[0];
  }
  return table;
}

}  // namespace

std::string fit_report(const std::string& title, const FitSummary& summary,
                       const TraceReader& read_trace,
                       const std::optional<QuantileForecast>& forecast) {
  const Tree& tree = summary.tree;
  const Verdict& verdict = summary.verdict;
  const std::vector<std::string> run = run_sentences(summary);
  Page page(title, run.front());
  std::vector<std::string> reasons = verdict.problems;
  reasons.insert(reasons.end(), verdict.cautions.begin(), verdict.cautions.end());
  // After a good fit the next step is this very page.
  page.verdict(verdict.converged, verdict.headline, reasons, verdict.advice,
               verdict.converged ? "" : verdict.command);

  page.section("Findings");
  page.bullets(finding_sentences(summary));
  page.bullets(warning_sentences(tree), true);

  const Atlas atlas = make_atlas(tree);
  page.define_shapes(atlas.paths);
  add_fitted_section(page, tree);
  add_map_section(page, tree, atlas);
  add_picker_section(page, summary, atlas, forecast);
  add_shock_section(page, tree);
  add_infectivity_section(page, tree);
  add_network_section(page, summary, atlas);
  add_link_removal_section(page, tree);
  page.section("Estimates");
  page.table(explained_estimates(summary),
             "Posterior estimates. HPD: the shortest interval with 95% of the posterior. MCSE: the "
             "Monte Carlo error of the mean. ESS: the effective number of draws. A ! marks a "
             "quantity that has not converged.");
  add_chain_section(page, summary, read_trace);
  add_check_section(page, tree);
  if (forecast) add_forecast_section(page, tree, *forecast);

  page.section("How this was run");
  page.paragraph(join(run, " "));
  page.table(option_table(summary.provenance.options),
             "The options that were set. The result file also holds all defaults.");
  page.table(move_table(summary), "Proposals after warm-up, over all chains.");
  return page.html();
}

}  // namespace epiweave
