#include "models/two_component/likelihood/parallel.hpp"

#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

namespace epiweave::two_component {

void for_each_task(std::size_t count, bool worthwhile,
                   const std::function<void(std::size_t)>& work) {
  if (!worthwhile || count == 1 || tbb::this_task_arena::max_concurrency() == 1) {
    for (std::size_t k = 0; k < count; ++k) work(k);
    return;
  }
  // Isolated, or a thread that waits here could pick up a whole other chain.
  tbb::this_task_arena::isolate(
      [&] { tbb::parallel_for(std::size_t{0}, count, work, tbb::static_partitioner()); });
}

}  // namespace epiweave::two_component
