#pragma once

#include <chrono>
#include <cstddef>
#include <functional>
#include <vector>

namespace epiweave::two_component {

/// Calls `work` for 0..count-1, on this rank's threads if `worthwhile`. A thread tends to get the
/// same indices each time, so their rows stay in its cache.
void for_each_task(std::size_t count, bool worthwhile,
                   const std::function<void(std::size_t)>& work);

/// While one exists, this thread runs its tasks in order, and times them and all that lies between.
class TaskMeter {
 public:
  TaskMeter();
  TaskMeter(const TaskMeter&) = delete;
  TaskMeter& operator=(const TaskMeter&) = delete;
  ~TaskMeter();

  /// Gives the time since the last call to a task of the last stage, or of a new one.
  void lap(bool new_stage);

  /// The seconds of each task. Threads could share those of a stage; serial work is a stage of one.
  std::vector<std::vector<double>> stages;

 private:
  std::chrono::steady_clock::time_point last_ = std::chrono::steady_clock::now();
};

}  // namespace epiweave::two_component
