#pragma once

#include <string>
#include <vector>

#include "input/files/packed.hpp"

namespace epiweave {

/// True for Excel's .xlsx and .xlsm (ECMA-376).
bool is_workbook(const ZipArchive& archive);

/// The sheet `name`, or else the first visible one that is not empty. Each row is the line of its
/// number, and dates are written as 2011-05-16.
std::string sheet_as_csv(const ZipArchive& archive, const std::string& file,
                         const std::string& name, std::vector<std::string>& notes);

}  // namespace epiweave
