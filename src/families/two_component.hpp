#pragma once

#include "families/families.hpp"
#include "models/two_component/model/data.hpp"
#include "models/two_component/model/settings.hpp"

namespace epiweave::two_component {

/// The files of a fit.
Data read_data(const Options& options, std::vector<std::string>& notes);
/// Counts that are in memory, and the files beside them.
Data adopt_counts(CountTable table, const Options& options, std::vector<std::string>& notes);
/// The counts and what is known of their units.
Data data_of(CountTable table);
/// The files of a simulation. Its counts are all 0.
Data read_frame(const Options& options, std::vector<std::string>& notes);

}  // namespace epiweave::two_component
