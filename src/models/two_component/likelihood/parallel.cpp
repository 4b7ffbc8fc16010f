#include "models/two_component/likelihood/parallel.hpp"

#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <algorithm>
#include <atomic>
#include <utility>

namespace epiweave::two_component {
namespace {

thread_local TaskMeter* task_meter = nullptr;

void measure_tasks(std::size_t count, const std::function<void(std::size_t)>& work) {
  // Tasks within tasks count as serial.
  TaskMeter* meter = std::exchange(task_meter, nullptr);
  meter->lap(true);
  for (std::size_t k = 0; k < count; ++k) {
    work(k);
    meter->lap(k == 0);
  }
  task_meter = meter;
}

/// Each thread starts on a range of its own, the same every time, and then helps with the others.
/// TBB's partitioners either never rebalance, or spawn a task for each piece.
void share_tasks(std::size_t count, std::size_t threads,
                 const std::function<void(std::size_t)>& work) {
  struct alignas(128) Cursor {
    std::atomic<std::size_t> done;
  };
  std::vector<Cursor> cursors(threads);
  const auto run = [&](std::size_t own) {
    for (std::size_t turn = 0; turn < threads; ++turn) {
      const std::size_t range = (own + turn) % threads;
      const std::size_t first = range * count / threads, end = (range + 1) * count / threads;
      std::atomic<std::size_t>& done = cursors[range].done;
      while (first + done < end) {
        if (const std::size_t k = first + done++; k < end) work(k);
      }
    }
  };
  // Isolated, or a thread that waits here could pick up a whole other chain.
  tbb::this_task_arena::isolate(
      [&] { tbb::parallel_for(std::size_t{0}, threads, run, tbb::static_partitioner()); });
}

}  // namespace

TaskMeter::TaskMeter() {
  task_meter = this;
}
TaskMeter::~TaskMeter() {
  task_meter = nullptr;
}

void TaskMeter::lap(bool new_stage) {
  const std::chrono::duration<double> time = std::chrono::steady_clock::now() - last_;
  if (new_stage) stages.emplace_back();
  stages.back().push_back(time.count());
  last_ = std::chrono::steady_clock::now();
}

void for_each_task(std::size_t count, bool worthwhile,
                   const std::function<void(std::size_t)>& work) {
  if (worthwhile && task_meter != nullptr) return measure_tasks(count, work);
  const std::size_t threads =
      worthwhile ? std::min<std::size_t>(count, tbb::this_task_arena::max_concurrency()) : 1;
  if (threads > 1) return share_tasks(count, threads, work);
  for (std::size_t k = 0; k < count; ++k) work(k);
}

}  // namespace epiweave::two_component
