#pragma once

#include <cmath>
#include <iosfwd>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "base/tree.hpp"
#include "diagnostics/edge_agreement.hpp"
#include "diagnostics/estimate.hpp"
#include "store/result.hpp"
#include "summary/groups.hpp"

namespace epiweave {

struct Parameter {
  std::string name;
  std::size_t place = 0;  ///< In Draw::values.
  Estimate estimate;
};

struct Verdict {
  bool converged = false;
  bool separate_modes = false;
  std::string headline;
  std::vector<std::string> problems;  ///< Why it has not converged.
  std::vector<std::string> cautions;  ///< What to keep in mind either way.
  std::string advice;                 ///< What to do next, ending where `command` begins.
  std::string command;                ///< For a shell.
};

/// What there is to say of a fit, whichever way it is shown.
struct FitSummary {
  std::string path;
  Provenance provenance;
  FitRecord record;
  std::size_t chains = 0;
  std::size_t draws = 0;  ///< Per chain.
  Tree tree;              ///< The data and the derived groups.
  std::vector<Parameter> parameters;
  std::map<std::string, std::string> meanings;  ///< Of the parameters that have one, by name.
  std::vector<MoveTally> moves;                 ///< Summed over chains.
  EdgeList graph;
  std::optional<EdgeAgreement> agreement;  ///< With a graph and several chains.
  Goal goal;
  Verdict verdict;
};

FitSummary summarise(const Result& result);

/// A few words for each monitored element, such as "log odds of an edge: distance".
std::map<std::string, std::string> element_meanings(const Layout& layout, const Tree& tree);
std::optional<EdgeAgreement> edge_agreement(const Tree& tree, const EdgeList& graph);
/// From all other fields of the summary.
Verdict judge(const FitSummary& summary);
/// The last part of `judge`: fills in the advice and its command.
void advise(const FitSummary& summary, Verdict& verdict);

/// Estimates, findings and diagnostics, ending with the verdict. `fit` ends with this:
/// `print_summary(std::cout, summarise(open_result(path)))`.
void print_summary(std::ostream& out, const FitSummary& summary);
void print_summary_json(std::ostream& out, const FitSummary& summary);
/// One line for standard error, or nothing if the fit converged.
void warn_if_unconverged(std::ostream& out, const FitSummary& summary);
/// For standard error: why the edges, and what rests on them, may be false. Often nothing.
void warn_about_edges(std::ostream& out, const FitSummary& summary);

}  // namespace epiweave
