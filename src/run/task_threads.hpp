#pragma once

#include <atomic>
#include <chrono>
#include <functional>
#include <memory>
#include <optional>
#include <thread>

#include "base/archive.hpp"

namespace epiweave {

/// Carries out the task of this number on the calling thread, and returns its outcome, or nothing
/// if it was `cancelled` meanwhile. It must own all that it uses, and be safe for threads.
using TaskWork =
    std::function<std::optional<Bytes>(std::size_t task, const std::atomic<bool>& cancelled)>;

/// The threads of one rank, each running one task at a time. That leaves the main thread free for
/// messages, which is how rank 0 both coordinates and works.
class TaskThreads {
 public:
  TaskThreads(TaskWork work, std::size_t threads);
  /// Drops the tasks in hand, and abandons a thread that is slow to notice.
  ~TaskThreads();

  /// How many more tasks would start at once.
  std::size_t idle() const { return threads_.size() - in_hand_; }
  void add(std::size_t task);
  /// Waits up to `patience` for an outcome. Throws what a thread threw.
  std::vector<Bytes> take(std::chrono::microseconds patience);

 private:
  /// What the threads use, which an abandoned one keeps alive.
  struct Shared;

  std::shared_ptr<Shared> shared_;
  std::size_t in_hand_ = 0;
  std::vector<std::thread> threads_;
};

}  // namespace epiweave
