#pragma once

#include <cstddef>
#include <functional>

namespace epiweave::two_component {

/// Calls `work` for 0..count-1, on this rank's threads if `worthwhile`. A thread tends to get the
/// same indices each time, so their rows stay in its cache.
void for_each_task(std::size_t count, bool worthwhile,
                   const std::function<void(std::size_t)>& work);

/// While one exists, this thread runs its tasks in order, and times those that threads could share.
class TaskMeter {
 public:
  TaskMeter();
  TaskMeter(const TaskMeter&) = delete;
  TaskMeter& operator=(const TaskMeter&) = delete;
  ~TaskMeter();

  /// The seconds that unlimited threads would have saved: in each set of tasks, all but the
  /// longest.
  double spared_seconds = 0;
};

}  // namespace epiweave::two_component
