// `compare`, as text and as JSON. Scripts depend on the keys: add to them, and rename none.

#include <fmt/format.h>

#include <algorithm>

#include "summary/comparison.hpp"
#include "summary/json.hpp"
#include "summary/terminal.hpp"

namespace epiweave {
namespace {

std::string fit_heading(std::size_t fit) {
  return fmt::format("Fit {}", fit + 1);
}

std::vector<std::pair<std::string, std::string>> compared_figures(const FitSummary& fit,
                                                                  double threshold) {
  std::vector<std::pair<std::string, std::string>> figures{
      {"shocks", has_shocks(fit.tree) ? "yes" : "no"},
      {"converged", fit.verdict.converged ? "yes" : "no"}};
  for (const auto& [part, share] : case_shares(fit.tree))
    figures.emplace_back(part + " cases", percent(share));
  if (!fit.graph.ids.empty()) {
    figures.emplace_back(
        fmt::format("edges above {}", threshold),
        std::to_string(fit.graph.count_above(threshold)) + (fit.graph.given ? " given" : ""));
  }
  if (holdout_rows(fit) > 0)
    figures.emplace_back("holdout rows", std::to_string(holdout_rows(fit)));
  for (const auto& [name, value] : scalars_of(fit.tree, "holdout"))
    figures.emplace_back("holdout " + name, decimals(value, 4));
  for (const auto& [name, value] : scalars_of(fit.tree, "information"))
    figures.emplace_back(name, decimals(value, 1));
  return figures;
}

TextTable side_by_side(const Comparison& comparison) {
  const std::size_t fits = comparison.fits.size();
  TextTable table{{""}};
  for (std::size_t k = 0; k < fits; ++k) {
    table.header.push_back(fit_heading(k));
    for (const auto& [name, text] : compared_figures(comparison.fits[k], comparison.threshold)) {
      auto row = std::ranges::find(table.rows, name, [](const auto& cells) { return cells[0]; });
      if (row == table.rows.end()) row = table.rows.emplace(row, fits + 1, "-");
      row->front() = name;
      (*row)[k + 1] = text;
    }
  }
  return table;
}

void print_compared_edges(std::ostream& out, const std::string& title,
                          const std::vector<ComparedEdge>& edges) {
  constexpr std::size_t kMostRows = 15;
  if (edges.empty()) {
    out << '\n' << title << ": none\n";
    return;
  }
  TextTable table{.header = {"From", "To"}, .text_columns = 2};
  for (std::size_t k = 0; k < edges[0].probabilities.size(); ++k)
    table.header.push_back(fit_heading(k));
  for (const ComparedEdge& edge : std::span(edges).first(std::min(edges.size(), kMostRows))) {
    table.rows.push_back({edge.from_name, edge.to_name});
    for (const double probability : edge.probabilities)
      table.rows.back().push_back(decimals(probability, 3));
  }
  print_aligned(out, fmt::format("{}: {}", title, edges.size()), table);
  if (edges.size() > kMostRows)
    out << "  and " << edges.size() - kMostRows << " more, which --json lists\n";
}

SummaryJson compared_edges_json(const std::vector<ComparedEdge>& edges) {
  SummaryJson list = SummaryJson::array();
  for (const ComparedEdge& edge : edges) {
    list.push_back({{"from", edge.from},
                    {"to", edge.to},
                    {"from_name", edge.from_name},
                    {"to_name", edge.to_name},
                    {"probabilities", edge.probabilities}});
  }
  return list;
}

}  // namespace

void print_comparison(std::ostream& out, const Comparison& comparison) {
  for (std::size_t k = 0; k < comparison.fits.size(); ++k)
    out << fit_heading(k) << ": " << printable(comparison.fits[k].path) << '\n';
  print_aligned(out, "Side by side (log_score, rps and waic: lower is better)",
                side_by_side(comparison));
  const auto& common = comparison.common;
  const auto& sorted = comparison.by_shocks;
  // Of two fits, the edges that both find are those that survive shocks.
  if (common && (!sorted || common->size() != sorted->surviving.size()))
    print_compared_edges(out, "Edges that all fits find", *common);
  if (sorted) {
    print_compared_edges(out, "Edges that survive shocks", sorted->surviving);
    print_compared_edges(out, "Edges that shocks explain", sorted->explained);
    print_compared_edges(out, "Edges found only with shocks", sorted->revealed);
  }
  print_bullets(out, "Findings", comparison.findings);
  print_bullets(out, "Warnings", comparison.warnings);
}

void print_comparison_json(std::ostream& out, const Comparison& comparison) {
  SummaryJson json{{"kind", "fits"}, {"threshold", comparison.threshold}};
  for (const FitSummary& fit : comparison.fits) {
    SummaryJson entry{{"path", fit.path},
                      {"model", fit.provenance.model},
                      {"shocks", has_shocks(fit.tree)},
                      {"converged", fit.verdict.converged},
                      {"holdout_rows", holdout_rows(fit)},
                      {"likely_edges", fit.graph.count_above(comparison.threshold)}};
    add_scores_json(entry, fit.tree);
    json["fits"].push_back(std::move(entry));
  }
  json["best"] = nullptr;
  json["imported_share"] = nullptr;
  if (const auto& best = comparison.best)
    json["best"] = {{"score", best->score}, {"path", comparison.fits[best->fit].path}};
  if (const auto& range = comparison.imported)
    json["imported_share"] = {{"low", range->low}, {"high", range->high}};
  json["edges"] = SummaryJson::object();
  if (comparison.common) json["edges"]["common"] = compared_edges_json(*comparison.common);
  if (const auto& sorted = comparison.by_shocks) {
    json["edges"]["survive_shocks"] = compared_edges_json(sorted->surviving);
    json["edges"]["explained_by_shocks"] = compared_edges_json(sorted->explained);
    json["edges"]["only_with_shocks"] = compared_edges_json(sorted->revealed);
  }
  json["findings"] = comparison.findings;
  json["warnings"] = comparison.warnings;
  write_json(out, json);
}

}  // namespace epiweave
