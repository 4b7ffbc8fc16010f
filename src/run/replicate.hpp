#pragma once

#include <atomic>
#include <optional>

#include "diagnostics/calibration_record.hpp"
#include "models/model.hpp"
#include "run/serial_fit.hpp"
#include "run/worker.hpp"

namespace epiweave {

/// One setting of a study, with every file already read.
struct StudyCell {
  std::string label;
  Options simulated;  ///< Names its model, like `fitted`.
  Options fitted;     ///< Has `chains`, and whatever lengths the user gave.
  Tree design;
  /// What the fit reads from its own files where the simulation's differ, as a fixed graph may.
  Tree assumed;

  void archive(Archive& archive) { archive(label, simulated, fitted, design, assumed); }
};

/// A data set and the ordinary fit of it. It depends on the study's seed and its own number alone,
/// so the cells of a sweep that simulate alike are compared on the same data.
struct Replicate {
  Simulation simulation;
  std::size_t redrawn = 0;
  std::uint64_t seed = 0;  ///< Of the fit.
  Random random;           ///< For what is left: breaking ties.
};

/// `go_on` is as for simulate_usable.
Replicate draw_replicate(const StudyCell& cell, const Catalogue& catalogue, std::uint64_t seed,
                         std::size_t number, const std::function<bool()>& go_on);

struct ReplicateTask {
  std::size_t number = 0;
  std::size_t cell = 0;
};

/// Simulates, fits on this thread, and scores. Nothing if it was `cancelled` meanwhile. An error in
/// the fit becomes part of the score, so that one odd data set cannot block a study.
std::optional<ReplicateScore> run_replicate(const StudyCell& cell, const Catalogue& catalogue,
                                            std::uint64_t seed, ReplicateTask task,
                                            const std::atomic<bool>& cancelled);

}  // namespace epiweave
