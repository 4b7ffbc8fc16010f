#pragma once

#include <optional>
#include <string_view>

namespace epiweave {

/// What a text means in each of the two ways of writing numbers. 1.234 has both meanings.
struct NumberReadings {
  std::optional<double> point;  ///< As in 1,234.5
  std::optional<double> comma;  ///< As in 1.234,5
};

NumberReadings number_readings(std::string_view text);

/// True for NA and the ways in which other programs spell it.
bool is_not_available(std::string_view text);

inline bool is_digit(char c) {
  return c >= '0' && c <= '9';
}
inline bool is_digits(std::string_view text) {
  for (const char c : text) {
    if (!is_digit(c)) return false;
  }
  return !text.empty();
}

}  // namespace epiweave
