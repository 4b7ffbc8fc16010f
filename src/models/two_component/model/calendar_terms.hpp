#pragma once

#include "models/two_component/model/design.hpp"
#include "models/two_component/model/settings.hpp"

namespace epiweave::two_component {

/// What the calendar does to reporting: the logarithm of a factor on the whole mean.
struct CalendarTerms {
  /// A few columns, whose effects may be large: weekdays, holidays and the turn of the year.
  Design days;
  /// Many, whose effects are small: each week or month of the year, and the weeks from Easter.
  Design weeks;
};

/// At t = 1..steps, which may lie past the data. A date stands for the first day of its row.
CalendarTerms calendar_terms(const Data& data, const Settings& settings, double period,
                             std::size_t steps);

}  // namespace epiweave::two_component
