#pragma once

// The English and German words by which headings and labels are recognised.

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace epiweave {

enum class Role : std::uint8_t {
  kTime,
  kDate,
  kYear,
  kWeek,
  kMonth,
  kDay,
  kId,
  kPlace,
  kName,
  kCount,
  kValue,  ///< A count, but only beside a column of units: `n` may be a unit itself.
  kPopulation,
  kLongitude,
  kLatitude,
  kFrom,
  kTo,
  kWeight,
  kTotal,
  kUnknown,
};

/// A key under which spellings of one name agree: words in lower case with single spaces between
/// them, without accents or punctuation, and with German umlauts written out.
std::string fold(std::string_view text);

std::optional<Role> role_of(std::string_view text);
bool is_time_role(std::optional<Role> role);

/// A cell in quotation marks for a message, shortened and on one line.
std::string cite(std::string_view text);
/// "1 row", "2 rows".
std::string how_many(std::size_t count, std::string_view noun);

}  // namespace epiweave
