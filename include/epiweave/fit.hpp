#pragma once

// Fits of counts in memory; see docs/library.md. They print nothing, and need no file and no MPI.

#include <functional>

#include "epiweave/data.hpp"
#include "epiweave/epiweave.hpp"
#include "epiweave/sampling.hpp"
#include "epiweave/two_component.hpp"

namespace epiweave {
inline namespace v1 {

struct FitProgress {
  std::string status;       ///< Such as "draw 120 of 1000".
  double fraction = 0;      ///< From 0 to 1; with a target, an estimate.
  double seconds_left = 0;  ///< NaN if unknown.
};

/// Its references hold for the length of the call.
struct KeptDraw {
  std::size_t chain;
  std::size_t index;
  const std::vector<std::string>& names;  ///< Such as "migration" and "lambda_t[20]".
  const std::vector<double>& values;
  /// The inferred graph, as pairs of positions in FitResult::units.
  const std::vector<std::pair<std::size_t, std::size_t>>& edges;
};

/// How a fit runs and where it goes. None of it changes the draws. Every callback is optional and
/// is called on the thread that called `fit`; an exception that it throws ends the fit and is
/// passed on.
struct FitControl {
  std::size_t threads = 0;  ///< 0 for every core that the process may use.

  /// A result file, which is also the checkpoint. If empty, the result is held in memory.
  std::string out{};
  bool resume = false;
  bool force = false;

  /// Gets every draw, each chain's in order, starting with those that a resumed run had.
  std::function<void(const KeptDraw&)> on_draw{};
  std::function<void(const FitProgress&)> on_progress{};
  std::function<void(const std::string& text, bool warning)> on_note{};
  /// Asked between steps. Once it returns true the fit stops, with a result that is not `finished`.
  std::function<bool()> interrupted{};
};

/// Fits the main model, with the draws that `epiweave fit` makes of the same data and settings.
EPIWEAVE_API FitResult fit(const FitData& data, const TwoComponentSettings& model,
                           const SamplingSettings& sampling = {}, const FitControl& control = {});

/// As `fit`, but the draws go to `control.on_draw` alone, so memory does not grow with them. False
/// if it was interrupted.
EPIWEAVE_API bool sample(const FitData& data, const TwoComponentSettings& model,
                         const SamplingSettings& sampling, const FitControl& control);

/// For bindings to other languages: options of `epiweave fit` without their dashes, such as
/// {{"config", "network.ini"}, {"unit_effects", "true"}}. A name that is repeated makes a list.
using Keywords = std::vector<std::pair<std::string, std::string>>;

/// Fits any model to the files that the keywords name.
EPIWEAVE_API FitResult fit_keywords(const Keywords& keywords, const FitControl& control = {});
/// Fits two-component, sir or seir to counts in memory.
EPIWEAVE_API FitResult fit_keywords(const FitData& data, const Keywords& keywords,
                                    const FitControl& control = {});

}  // namespace v1
}  // namespace epiweave
