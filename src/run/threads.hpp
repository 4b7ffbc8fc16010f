#pragma once

#include <functional>

namespace epiweave {

/// Runs `work` so that the TBB loops within it share `threads` threads, this one included.
void with_threads(std::size_t threads, const std::function<void()>& work);

/// Calls `body(0..count-1)` in parallel. A thread that waits in a loop of its own body never
/// starts another body meanwhile.
void for_each_isolated(std::size_t count, const std::function<void(std::size_t)>& body);

}  // namespace epiweave
