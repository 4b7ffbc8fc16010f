#pragma once

// The English and German words by which headings and labels are recognised.

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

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
/// "area Code" for areaCode.
std::string split_at_capitals(std::string_view text);

std::optional<Role> role_of(std::string_view text);
/// True for a heading that speaks of a place, such as Country/Region or location_name. A unit of a
/// wide table may do so too, so this says less than Role::kPlace.
bool mentions_place(std::string_view heading);
/// True for a heading such as as_of or release_date, which dates the data and not the cases.
bool names_version(std::string_view heading);
/// True if one of the words of `text` is among `words`, which commas separate.
bool has_word(std::string_view text, std::string_view words);
bool is_time_role(std::optional<Role> role);

/// A cell in quotation marks for a message, shortened and on one line.
std::string cite(std::string_view text);
/// The first few of `texts`, cited.
std::string cite_some(const std::vector<std::string>& texts, std::size_t most = 6);
/// `text` as it must be typed in a shell, for advice that can be copied.
std::string shell_word(std::string_view text);
/// "1 row", "2 rows".
std::string how_many(std::size_t count, std::string_view noun);

}  // namespace epiweave
