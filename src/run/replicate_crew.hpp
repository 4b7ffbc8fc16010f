#pragma once

#include <chrono>
#include <memory>
#include <thread>

#include "run/replicate.hpp"

namespace epiweave {

/// What every rank needs for a study.
struct StudySetup {
  std::vector<StudyCell> cells;
  std::uint64_t seed = 0;
  std::size_t threads = 0;  ///< As in Limits.

  void archive(Archive& archive) { archive(cells, seed, threads); }
};

/// The threads of one rank, each running one replicate at a time. That leaves the main thread free
/// for messages, which is how rank 0 both coordinates and works.
class ReplicateCrew {
 public:
  ReplicateCrew(std::shared_ptr<const StudySetup> setup, const Catalogue& catalogue,
                std::size_t cores);
  /// Drops the replicates in hand, and abandons a thread that is slow to notice.
  ~ReplicateCrew();

  /// How many more tasks would start at once.
  std::size_t idle() const { return threads_.size() - in_hand_; }
  void add(ReplicateTask task);
  /// Waits up to `patience` for a score. Throws what a thread threw.
  std::vector<ReplicateScore> take(std::chrono::microseconds patience);

 private:
  /// What the threads use, which an abandoned one keeps alive.
  struct Shared;

  std::shared_ptr<Shared> shared_;
  std::size_t in_hand_ = 0;
  std::vector<std::thread> threads_;
};

}  // namespace epiweave
