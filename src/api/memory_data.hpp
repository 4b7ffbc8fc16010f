#pragma once

// A caller's data, checked as the readers check a file's.

#include "base/tree.hpp"
#include "epiweave/data.hpp"
#include "input/counts.hpp"

namespace epiweave {

/// `units` is `data.units`, or what stands in for it.
CountTable count_table(const CountData& counts, const std::optional<UnitTable>& units,
                       std::vector<std::string>& notes);
/// Nothing if it is empty.
std::optional<UnitTable> unit_table(const UnitData& units);

/// Whether there is anything but counts and units.
bool has_side_data(const FitData& data);
/// Adds the edges and the covariates to the main model's data, which were made from `data.counts`.
Tree with_side_data(const Tree& tree, const FitData& data);

}  // namespace epiweave
