#pragma once

// The tables and sentences that the printed summary and the report share. A table has no rows
// where the fit has nothing to fill it with.

#include <string>
#include <vector>

#include "summary/summary.hpp"
#include "summary/words.hpp"

namespace epiweave {

/// The model, the run's length and its time, a sentence each.
std::vector<std::string> run_sentences(const FitSummary& summary);
/// The model's own findings; without them, what its groups show.
std::vector<std::string> finding_sentences(const FitSummary& summary);
/// The model's own warnings; without them, one about any predictive check that fails.
std::vector<std::string> warning_sentences(const Tree& tree);
/// What casts doubt on the edges, to be shown beside them.
std::vector<std::string> edge_warning_sentences(const Tree& tree);
/// Empty without a graph or with one chain.
std::string agreement_sentence(const FitSummary& summary);

/// An estimate's figures under their names in JSON and CSV.
std::vector<std::pair<std::string, double>> estimate_fields(const Estimate& found);

TextTable estimate_table(const FitSummary& summary);
TextTable move_table(const FitSummary& summary);
TextTable edge_table(const FitSummary& summary, std::size_t most);
TextTable outbreak_table(const Tree& tree, std::size_t most);
TextTable check_table(const Tree& tree);
/// Information criteria and holdout scores.
TextTable score_table(const Tree& tree);

inline constexpr const char* kWaicWithShocks =
    "WAIC flatters a fit with shocks: it scores each count given shocks that have seen the counts "
    "before and after it. Compare such fits by their --holdout scores.";

inline constexpr double kMisfitTail = 0.025;

/// Whether a Bayesian p-value says that the model fails to reproduce a statistic.
inline bool is_misfit(double p_value) {
  return p_value < kMisfitTail || p_value > 1 - kMisfitTail;
}

}  // namespace epiweave
