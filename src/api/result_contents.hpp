#pragma once

#include "epiweave/epiweave.hpp"
#include "summary/summary.hpp"

namespace epiweave {

/// The summary is made when it is first needed, so that an interrupted fit returns at once.
struct v1::FitResult::Contents {
  explicit Contents(Result opened) : result(std::move(opened)) {}

  /// Also derives what a run that stopped early left out.
  const FitSummary& summary() const;
  const std::vector<ParameterSummary>& parameters() const;

  mutable Result result;

 private:
  mutable std::optional<FitSummary> summary_;
  mutable std::vector<ParameterSummary> parameters_;
};

/// The name of every element of a draw.
std::vector<std::string> element_names(const Layout& layout);

}  // namespace epiweave
