#pragma once

// A whole fit on one thread, as one of many: a replicate of a study, or an origin of a backtest.

#include <atomic>
#include <functional>

#include "run/plan.hpp"

namespace epiweave {

/// When such a fit counts as converged, and by default when it stops. Ranks among fifty
/// independent draws are fine enough, and a thousand fits must be cheap.
inline constexpr double kReplicateEss = 100;
inline constexpr double kReplicateRhat = 1.05;

struct SerialFit {
  std::vector<std::unique_ptr<Chain>> chains;
  std::size_t draws = 0;  ///< Per chain.
  bool converged = false;
};

/// Makes the very draws that `fit` would, but never lengthens the warm-up, and hands each to
/// `keep`. With `watches_edges`, the chains must also agree on those. Nothing if it was
/// `cancelled`.
std::optional<SerialFit> fit_serially(const Model& model, const FitPlan& plan, bool watches_edges,
                                      const std::atomic<bool>& cancelled,
                                      const std::function<void(std::size_t chain, Draw)>& keep);

}  // namespace epiweave
