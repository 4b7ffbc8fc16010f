#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "base/options.hpp"
#include "input/calendar.hpp"
#include "input/words.hpp"

namespace epiweave {

struct Times {
  TimeKind kind = TimeKind::kNumber;
  std::vector<std::int64_t> values;
};

/// Throws an InputError about the time at this position.
using RejectTime = std::function<void(std::size_t, const std::string&)>;

/// Reads the times of one column together, since 13/05/2011 settles 01/06/2011, and 2011-20
/// settles 2011-05. `heading` is what the column calls itself.
Times parse_times(const std::vector<std::string>& texts, std::optional<Role> heading,
                  const Options& options, const RejectTime& reject);

/// Turns dates that all fall on the same day of the month, or on its last, into months.
void recognise_months(Times& times);

/// Converts dates to the weeks or months that hold them. Other kinds are left alone.
void coarsen(Times& times, TimeKind kind);

}  // namespace epiweave
