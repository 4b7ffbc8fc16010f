#pragma once

#include <cstddef>

// Sizes past which a file is refused at once. docs/input.md states them.
namespace epiweave::limits {

constexpr std::size_t kFileBytes = 1'000'000'000;
constexpr std::size_t kFileCells = 200'000'000;
constexpr std::size_t kColumns = 200'000;
constexpr std::size_t kUnits = 20'000;
constexpr std::size_t kTimes = 100'000;
constexpr std::size_t kCountCells = 50'000'000;
constexpr double kCount = 1e9;

}  // namespace epiweave::limits
