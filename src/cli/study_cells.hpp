#pragma once

// From `--sweep` and `--simulate-with` to the settings of a study.

#include "families/family.hpp"
#include "run/replicate.hpp"

namespace epiweave {

/// The options of a family that `simulate` and `calibrate` take.
std::vector<OptionSpec> simulation_specs(const ModelFamily& family);
/// The options that say how each replicate is fitted: `--chains` and the lengths.
std::vector<OptionSpec> replicate_specs();
/// Sets those of them that are the same for every model.
void add_replicate_defaults(Options& fitted);

/// The values of one `--sweep`, which are separated by | if any has a comma, and else by commas.
std::vector<std::string> sweep_values(const std::string& text);

/// One cell for each combination of swept values, the last sweep varying fastest. Reads files.
std::vector<StudyCell> make_cells(const Options& options);

/// As in differences.hpp.
std::vector<std::string> cell_differences(const std::vector<StudyCell>& saved,
                                          const std::vector<StudyCell>& now);

}  // namespace epiweave
