#pragma once

#include <string>
#include <string_view>

#include "input/counts/row_groups.hpp"

namespace epiweave {

/// True for a heading such as geo_type, under which a row says whether it is a nation or a town.
bool names_levels(std::string_view heading);

/// A sentence on the rows that lack the place of `column` while others of their group have it, as a
/// state's row lacks a city; empty if there are none.
std::string advice_on_coarser_rows(const Table& table, const RowGroups& groups, std::size_t column);

}  // namespace epiweave
