#include "models/two_component/likelihood/parallel.hpp"

#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <algorithm>
#include <chrono>
#include <utility>

namespace epiweave::two_component {
namespace {

thread_local TaskMeter* task_meter = nullptr;

void measure_tasks(std::size_t count, const std::function<void(std::size_t)>& work) {
  // Tasks within tasks count as serial.
  TaskMeter* meter = std::exchange(task_meter, nullptr);
  double longest = 0;
  for (std::size_t k = 0; k < count; ++k) {
    const auto start = std::chrono::steady_clock::now();
    work(k);
    const std::chrono::duration<double> time = std::chrono::steady_clock::now() - start;
    meter->spared_seconds += time.count();
    longest = std::max(longest, time.count());
  }
  meter->spared_seconds -= longest;
  task_meter = meter;
}

}  // namespace

TaskMeter::TaskMeter() {
  task_meter = this;
}
TaskMeter::~TaskMeter() {
  task_meter = nullptr;
}

void for_each_task(std::size_t count, bool worthwhile,
                   const std::function<void(std::size_t)>& work) {
  if (worthwhile && task_meter != nullptr) return measure_tasks(count, work);
  if (!worthwhile || count == 1 || tbb::this_task_arena::max_concurrency() == 1) {
    for (std::size_t k = 0; k < count; ++k) work(k);
    return;
  }
  // Isolated, or a thread that waits here could pick up a whole other chain.
  tbb::this_task_arena::isolate(
      [&] { tbb::parallel_for(std::size_t{0}, count, work, tbb::static_partitioner()); });
}

}  // namespace epiweave::two_component
