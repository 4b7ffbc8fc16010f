#include "input/numbers.hpp"

#include <string>

#include "base/text.hpp"

namespace epiweave {
namespace {

std::size_t leading_digits(std::string_view text) {
  std::size_t count = 0;
  while (count < text.size() && is_digit(text[count])) ++count;
  return count;
}

bool take_prefix(std::string_view& text, std::string_view prefix) {
  if (!text.starts_with(prefix)) return false;
  text.remove_prefix(prefix.size());
  return true;
}

std::optional<double> read_styled(std::string_view text, char decimal, std::string_view grouping) {
  std::string plain;
  if (take_prefix(text, "-") || take_prefix(text, "\u2212")) {
    plain = "-";
  } else {
    take_prefix(text, "+");
  }
  const std::size_t lead = leading_digits(text);
  if (lead == 0 && !text.starts_with(decimal)) return std::nullopt;
  const bool may_group = lead >= 1 && lead <= 3 && text[0] != '0';
  plain += text.substr(0, lead);
  text.remove_prefix(lead);
  while (may_group &&
         (take_prefix(text, grouping) || take_prefix(text, " ") || take_prefix(text, "'") ||
          take_prefix(text, "\u00A0") || take_prefix(text, "\u202F"))) {
    if (leading_digits(text) != 3) return std::nullopt;
    plain += text.substr(0, 3);
    text.remove_prefix(3);
  }
  for (const char c : text) {
    if (c == grouping[0]) return std::nullopt;
    plain += c == decimal ? '.' : c;
  }
  return parse_real(plain);
}

}  // namespace

NumberReadings number_readings(std::string_view text) {
  if (text.size() <= 15 && is_digits(text)) {
    double value = 0;
    for (const char c : text) value = 10 * value + (c - '0');
    return {value, value};
  }
  return {read_styled(text, '.', ","), read_styled(text, ',', ".")};
}

bool is_not_available(std::string_view text) {
  if (text.size() < 2 || text.size() > 4 || is_digit(text[0])) return false;
  const std::string word = lowercase(text);
  return word == "na" || word == "n/a" || word == "nan" || word == "null" || word == "<na>" ||
         word == "#n/a" || word == "#nv";
}

}  // namespace epiweave
