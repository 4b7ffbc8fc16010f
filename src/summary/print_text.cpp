#include <ostream>

#include "base/text.hpp"
#include "summary/summary.hpp"
#include "summary/tables.hpp"
#include "summary/terminal.hpp"

namespace epiweave {
namespace {

/// What the elements of vectors stand for, since their names give only a number.
std::string elements_sentence(const FitSummary& summary) {
  std::vector<std::string> parts;
  for (const Parameter& parameter : summary.parameters) {
    const auto meaning = summary.meanings.find(parameter.name);
    if (meaning == summary.meanings.end() || !parameter.name.ends_with(']')) continue;
    if (const std::size_t colon = meaning->second.find(": "); colon != std::string::npos)
      parts.push_back(parameter.name + " " + meaning->second.substr(colon + 2));
  }
  return parts.empty() || summary.draws == 0 ? "" : "Elements: " + join(parts, "; ") + ".";
}

void print_verdict(std::ostream& out, const Verdict& verdict) {
  const std::string rule(kLineWidth, verdict.converged ? '-' : '!');
  out << '\n' << rule << '\n';
  if (!verdict.converged) out << "WARNING: THIS FIT HAS NOT CONVERGED\n";
  print_wrapped(out, "Verdict: ", verdict.headline);
  for (const std::string& problem : verdict.problems) print_wrapped(out, "  - ", problem);
  for (const std::string& caution : verdict.cautions) print_wrapped(out, "  - ", caution);
  print_wrapped(out, "Next: ", verdict.advice);
  out << "      " << verdict.command << '\n';
}

}  // namespace

void print_summary(std::ostream& out, const FitSummary& summary) {
  const Tree& tree = summary.tree;
  out << "Fit " << printable(summary.path) << '\n';
  for (const std::string& sentence : run_sentences(summary)) print_wrapped(out, "  ", sentence);
  print_aligned(out, "Estimates with 95% intervals (! marks a quantity that has not converged)",
                estimate_table(summary));
  print_wrapped(out, "  ", elements_sentence(summary));
  print_aligned(out, "Moves after warm-up", move_table(summary));
  const TextTable edges = edge_table(summary, 10);
  print_aligned(out, "Likeliest edges", edges);
  print_wrapped(out, "  ", agreement_sentence(summary));
  if (!edges.rows.empty()) {
    for (const std::string& warning : edge_warning_sentences(tree))
      print_wrapped(out, "  Warning: ", warning);
  }
  print_aligned(out, "Largest regional shocks", outbreak_table(tree, 5));
  print_aligned(out, "Posterior predictive checks (! marks what the model does not reproduce)",
                check_table(tree));
  print_aligned(out, "Scores", score_table(tree));
  if (has_shocks(tree)) print_wrapped(out, "  ", kWaicWithShocks);
  print_bullets(out, "Findings", finding_sentences(summary));
  print_bullets(out, "Warnings", warning_sentences(tree));
  print_verdict(out, summary.verdict);
}

void warn_if_unconverged(std::ostream& out, const FitSummary& summary) {
  if (summary.verdict.converged) return;
  out << "WARNING: this fit has not converged; `epiweave summary " << shell_word(summary.path)
      << "` says why, and what to do.\n";
}

void warn_about_edges(std::ostream& out, const FitSummary& summary) {
  for (const std::string& warning : edge_warning_sentences(summary.tree))
    out << "WARNING: " << printable(warning) << '\n';
}

}  // namespace epiweave
