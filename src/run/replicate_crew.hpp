#pragma once

#include <chrono>
#include <condition_variable>
#include <deque>
#include <mutex>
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
  /// Its arguments must outlive it.
  ReplicateCrew(const StudySetup& setup, const FamilyFinder& find_family, std::size_t cores);
  /// Drops the replicates in hand.
  ~ReplicateCrew();

  /// How many more tasks would start at once.
  std::size_t idle() const { return threads_.size() - in_hand_; }
  void add(ReplicateTask task);
  /// Waits up to `patience` for a score. Throws what a thread threw.
  std::vector<ReplicateScore> take(std::chrono::microseconds patience);

 private:
  void work(const StudySetup& setup, const FamilyFinder& find_family);
  void stop();

  std::mutex mutex_;
  std::condition_variable has_task_;
  std::condition_variable has_score_;
  std::deque<ReplicateTask> tasks_;
  std::vector<ReplicateScore> scores_;
  std::exception_ptr error_;
  std::atomic<bool> cancelled_ = false;
  std::size_t in_hand_ = 0;
  std::vector<std::thread> threads_;
};

}  // namespace epiweave
