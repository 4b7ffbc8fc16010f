#include "run/threads.hpp"

#include <tbb/global_control.h>
#include <tbb/info.h>
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <optional>

namespace epiweave {

void with_threads(std::size_t threads, const std::function<void()>& work) {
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
