#include "run/threads.hpp"

#include <tbb/global_control.h>
#include <tbb/info.h>
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <algorithm>
#include <future>
#include <mutex>
#include <optional>
#include <thread>
#include <vector>

namespace epiweave {
namespace {

/// How many of `count` more threads can run at once.
std::size_t try_threads(std::size_t count) {
  std::promise<void> release;
  const std::shared_future<void> released = release.get_future().share();
  std::vector<std::thread> threads;
  threads.reserve(count);
  bool refused = false;
  while (threads.size() < count && !refused) {
    try {
      threads.emplace_back([released] { released.wait(); });
    } catch (const std::exception&) {
      refused = true;
    }
  }
  release.set_value();
  for (std::thread& thread : threads) thread.join();
  return threads.size();
}

}  // namespace

std::size_t startable_threads(std::size_t wanted) {
  static std::mutex mutex;
  static std::size_t proven = 1;
  static std::optional<tbb::global_control> limit;
  const std::lock_guard lock(mutex);
  if (wanted <= proven || limit) return std::min(wanted, proven);
  // With the main thread, that is one more than wanted: finish_by needs it.
  const std::size_t started = try_threads(wanted);
  if (started == wanted) return proven = wanted;
  // What ran out may be address space, which the work needs too.
  proven = std::max<std::size_t>(1, started / 4);
  limit.emplace(tbb::global_control::max_allowed_parallelism, proven);
  return proven;
}

void with_threads(std::size_t threads, const std::function<void()>& work) {
  threads = startable_threads(threads);
  std::optional<tbb::global_control> more_than_cores;
  if (threads > static_cast<std::size_t>(tbb::info::default_concurrency())) {
    more_than_cores.emplace(tbb::global_control::max_allowed_parallelism, threads);
  }
  tbb::task_arena(static_cast<int>(threads)).execute(work);
}

void for_each_isolated(std::size_t count, const std::function<void(std::size_t)>& body) {
  tbb::parallel_for(
      std::size_t{0}, count,
      [&](std::size_t k) { tbb::this_task_arena::isolate([&] { body(k); }); },
      tbb::simple_partitioner());
}

}  // namespace epiweave
