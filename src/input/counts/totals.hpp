#pragma once

// Recognising a series that is the sum of others: the nation among its states, or all ages.

#include <string>
#include <string_view>
#include <vector>

namespace epiweave {

/// True for a label that a total of units may have, such as US or World.
bool names_a_whole(std::string_view label);
/// True for a label such as Total, All ages or RKI's 00+.
bool names_all_strata(std::string_view label);

/// Whether `whole` follows `rest`, the sum of `parts` other series, too closely for chance. Less is
/// asked if its label `hints` at a total.
bool is_sum_of(const std::vector<double>& whole, const std::vector<double>& rest, std::size_t parts,
               bool hints);

/// A sentence on the units that are totals of others, with the option that drops them; empty if
/// there are none. In `counts`, [time * labels.size() + unit], NaN or a negative number is a gap.
std::string describe_total_units(const std::vector<double>& counts,
                                 const std::vector<std::string>& labels);

}  // namespace epiweave
