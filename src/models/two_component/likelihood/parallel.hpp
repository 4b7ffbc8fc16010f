#pragma once

#include <cstddef>
#include <functional>

namespace epiweave::two_component {

/// Calls `work` for 0..count-1, on this rank's threads if `worthwhile`. A thread tends to get the
/// same indices each time, so their rows stay in its cache.
void for_each_task(std::size_t count, bool worthwhile,
                   const std::function<void(std::size_t)>& work);

}  // namespace epiweave::two_component
