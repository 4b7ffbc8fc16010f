#include <fmt/format.h>

#include <algorithm>
#include <iostream>
#include <nlohmann/json.hpp>
#include <numeric>

#include "cli/command.hpp"
#include "cli/matrix_source.hpp"
#include "cli/network_tools.hpp"
#include "graph/projection.hpp"

namespace epiweave {
namespace {

using NumberRows = std::vector<std::vector<double>>;
using TextRows = std::vector<std::vector<std::string>>;

/// Up to this size the text shows whole matrices, and past it the largest entries.
constexpr std::size_t kStatesShown = 12;

struct MatrixAnalysis {
  DominantEigen eigen;
  NumberRows projection;
  NumberRows sensitivity, elasticity;  ///< Laid out as the file is.
  std::vector<LinkRemoval> links;
};

std::vector<double> initial_states(const StateMatrix& source, const Options& options) {
  const std::size_t size = source.states.size();
  if (!options.has("initial")) {
    std::vector<double> even(size, source.kind == "markov" ? 1.0 / size : 1);
    return even;
  }
  std::vector<double> initial = options.reals_in("initial", options.text("initial"));
  if (initial.size() != size) {
    options.reject("initial", fmt::format("has {} numbers for {} states", initial.size(), size));
  }
  if (std::ranges::min(initial) < 0) options.reject("initial", "has a negative number");
  return initial;
}

MatrixAnalysis analyse_matrix(const StateMatrix& source, const Options& options) {
  const SparseMatrix& matrix = source.matrix;
  MatrixAnalysis analysis;
  analysis.projection =
      project_states(matrix, initial_states(source, options), options.integer("steps", 0, 100'000));
  analysis.eigen = dominant_eigen(matrix);
  if (source.kind == "next-generation" || options.given("links")) {
    analysis.links = rank_link_removals(matrix, options.integer("links", 0, 100'000));
  }

  const GrowthDerivatives derivatives(analysis.eigen);
  analysis.sensitivity = analysis.elasticity =
      NumberRows(matrix.size, std::vector<double>(matrix.size));
  const auto at = [&](NumberRows& rows, int from, int to) -> double& {
    return source.from_rows ? rows[from][to] : rows[to][from];
  };
  for (int from = 0; from < matrix.size; ++from) {
    for (int to = 0; to < matrix.size; ++to) {
      at(analysis.sensitivity, from, to) = derivatives.sensitivity(from, to);
    }
  }
  for (const MatrixEntry& entry : matrix.entries) {
    at(analysis.elasticity, entry.source, entry.target) += derivatives.elasticity(entry);
  }
  return analysis;
}

Findings matrix_findings(const StateMatrix& source, const MatrixAnalysis& analysis) {
  Findings links = Findings::array();
  for (const LinkRemoval& link : analysis.links) {
    links.push_back({{"from", source.states[link.from]},
                     {"to", source.states[link.to]},
                     {"growth_rate", link.eigenvalue},
                     {"drop", link.drop}});
  }
  return {{"kind", source.kind},
          {"from", source.from_rows ? "rows" : "columns"},
          {"states", source.states},
          {"growth_rate", analysis.eigen.value},
          {"simple", analysis.eigen.simple},
          {"period", analysis.eigen.period},
          {"stable_distribution", analysis.eigen.right},
          {"reproductive_value", analysis.eigen.left},
          {"links", links},
          {"projection", analysis.projection},
          {"sensitivity", analysis.sensitivity},
          {"elasticity", analysis.elasticity}};
}

void print_states(const StateMatrix& source, const DominantEigen& eigen) {
  std::vector<std::size_t> order(source.states.size());
  std::iota(order.begin(), order.end(), 0);
  if (source.kind == "next-generation" && order.size() > kStatesShown) {
    std::ranges::stable_sort(order, std::greater{}, [&](std::size_t k) { return eigen.right[k]; });
    order.resize(kStatesShown);
    std::cout << "\nThe units with the largest shares (--json gives all)";
  }
  TextRows rows{{"state", "stable distribution", "reproductive value"}};
  for (const std::size_t k : order) {
    rows.push_back(
        {source.states[k], readable_number(eigen.right[k]), readable_number(eigen.left[k])});
  }
  std::cout << '\n';
  print_columns(rows);
}

void print_derivatives(const StateMatrix& source, const MatrixAnalysis& analysis) {
  if (source.states.size() > kStatesShown) {
    const GrowthDerivatives derivatives(analysis.eigen);
    std::vector<MatrixEntry> entries = source.matrix.entries;
    std::ranges::stable_sort(entries, std::greater{}, [&](const MatrixEntry& entry) {
      return derivatives.elasticity(entry);
    });
    entries.resize(std::min(entries.size(), kStatesShown));
    TextRows rows{{"from", "to", "entry", "sensitivity", "elasticity"}};
    for (const MatrixEntry& entry : entries) {
      rows.push_back({source.states[entry.source], source.states[entry.target],
                      readable_number(entry.value),
                      readable_number(derivatives.sensitivity(entry.source, entry.target)),
                      readable_number(derivatives.elasticity(entry))});
    }
    std::cout << "\nThe entries with the highest elasticities (--json gives all)\n";
    print_columns(rows);
    return;
  }
  for (const NumberRows* numbers : {&analysis.sensitivity, &analysis.elasticity}) {
    TextRows rows{{source.from_rows ? "from \\ to" : "to \\ from"}};
    for (std::size_t k = 0; k < source.states.size(); ++k) {
      rows[0].push_back(source.states[k]);
      rows.push_back({source.states[k]});
      for (const double value : (*numbers)[k]) rows.back().push_back(readable_number(value));
    }
    std::cout << (numbers == &analysis.sensitivity ? "\nSensitivities\n" : "\nElasticities\n");
    print_columns(rows);
  }
}

void print_projection(const StateMatrix& source, const NumberRows& projection) {
  const bool by_state = source.states.size() <= kStatesShown;
  TextRows rows{{"step", "total"}};
  if (by_state) rows[0].insert(rows[0].end(), source.states.begin(), source.states.end());
  for (const std::vector<double>& states : projection) {
    rows.push_back({std::to_string(rows.size() - 1),
                    readable_number(std::accumulate(states.begin(), states.end(), 0.0))});
    if (!by_state) continue;
    for (const double value : states) rows.back().push_back(readable_number(value));
  }
  std::cout << "\nProjection\n";
  print_columns(rows);
}

void print_matrix_analysis(const StateMatrix& source, const MatrixAnalysis& analysis) {
  const DominantEigen& eigen = analysis.eigen;
  std::cout << fmt::format("Matrix: {}, {} states, each {} is a state moved from\n", source.kind,
                           source.states.size(), source.from_rows ? "row" : "column")
            << fmt::format("Growth rate: {} per step\n", readable_number(eigen.value));
  if (eigen.period > 1) {
    std::cout << fmt::format(
        "A projection cycles around the stable distribution, with period {}.\n", eigen.period);
  }
  if (!eigen.simple) {
    std::cout << "Several separate parts grow at this rate, so the stable distribution may depend "
                 "on the start, and there are no sensitivities.\n";
  }
  if (!analysis.links.empty()) {
    TextRows rows{{"from", "to", "growth rate without", "drop"}};
    for (const LinkRemoval& link : analysis.links) {
      rows.push_back({source.states[link.from], source.states[link.to],
                      readable_number(link.eigenvalue), readable_number(link.drop)});
    }
    std::cout << "\nLinks whose removal, in both directions, lowers it most\n";
    print_columns(rows);
  }
  print_states(source, eigen);
  if (eigen.simple) print_derivatives(source, analysis);
  print_projection(source, analysis.projection);
}

ExitStatus run_matrix(const Invocation& call) {
  const StateMatrix source = read_state_matrix(call.arguments[0], call.options);
  const MatrixAnalysis analysis = analyse_matrix(source, call.options);
  if (call.options.flag("json")) {
    print_findings(matrix_findings(source, analysis));
  } else {
    print_matrix_analysis(source, analysis);
  }
  return kDone;
}

}  // namespace

Command matrix_command() {
  using Kind = OptionSpec::Kind;
  return {
      .name = "matrix",
      .summary = "Growth rate, stable distribution and sensitivities of a matrix or a fit",
      .arguments = {"FILE"},
      .description =
          "FILE is a Leslie, stage or Markov matrix, or a fit, whose next-generation matrix is "
          "used. Each column is a state moved from, unless the rows alone sum to 1. For a fit, the "
          "links whose removal lowers spread the most are ranked.",
      .examples = {"epiweave matrix birds.csv --initial 3000,440,350 --steps 20",
                   "epiweave matrix run.h5 --links 20"},
      .options = with_reading_options(
          {{"initial", Kind::kValue, "V,V...",
            "Where the projection starts. Default: the same in each state."},
           {"steps", Kind::kValue, "N", "Steps to project.", "10"},
           {"links", Kind::kValue, "N", "Links to rank. For a matrix file, only if given.", "10"},
           {"kind", Kind::kValue, "leslie|stage|markov", "Check that the file is of this kind."},
           {"from", Kind::kValue, "columns|rows", "Which of the two are the states moved from."}}),
      .run = run_matrix};
}

}  // namespace epiweave
