#pragma once

#include <cstddef>
#include <functional>

namespace epiweave {

/// How many of `wanted` threads, this one included, the system lets this process run. TBB ends the
/// process if it cannot start one, so from then on it is held to that number.
std::size_t startable_threads(std::size_t wanted);

/// Runs `work` so that the TBB loops within it share `threads` threads, this one included.
void with_threads(std::size_t threads, const std::function<void()>& work);

/// Calls `body(0..count-1)` in parallel. A thread that waits in a loop of its own body never
/// starts another body meanwhile.
void for_each_isolated(std::size_t count, const std::function<void(std::size_t)>& body);

}  // namespace epiweave
