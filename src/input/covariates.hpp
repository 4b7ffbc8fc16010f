#pragma once

#include <map>
#include <string>
#include <vector>

#include "base/options.hpp"

namespace epiweave {

/// Columns by their lower-case names.
using Covariates = std::map<std::string, std::vector<double>>;

/// Reads a time column and numeric columns. The file must cover `times`. Each result starts at
/// the first of `times`, and runs past the last for as long as the file does, for forecasts.
Covariates read_time_covariates(const std::string& path, const std::vector<std::string>& times,
                                const Options& options, std::vector<std::string>& notes);

OptionSpec covariates_option();

/// Reads a time column, a unit column and numeric columns into [time * ids.size() + unit]. A wide
/// table, with a column for each unit, is one covariate with the name of the file. As above, the
/// rows must cover `times`, and run on for as long as every unit has them.
Covariates read_cell_covariates(const std::string& path, const std::vector<std::string>& times,
                                const std::vector<std::string>& ids, const Options& options,
                                std::vector<std::string>& notes);

/// Reads `from,to` and numeric columns into [from * ids.size() + to]. A pair that is listed one
/// way only holds both ways, and an unlisted pair is 0, with a note. A bare edge list or adjacency
/// matrix gives one column, `linked`.
Covariates read_pair_covariates(const std::string& path, const std::vector<std::string>& ids,
                                const Options& options, std::vector<std::string>& notes);

}  // namespace epiweave
