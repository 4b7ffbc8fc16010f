#include "input/time_spelling.hpp"

#include <algorithm>
#include <string>
#include <vector>

#include "base/text.hpp"
#include "input/numbers.hpp"
#include "input/words.hpp"

namespace epiweave {
namespace {

bool abbreviates(std::string_view word, std::string_view names) {
  if (word.size() < 3) return false;
  const std::vector<std::string> all = split(names, ' ');
  return std::any_of(all.begin(), all.end(),
                     [&](const std::string& name) { return name.starts_with(word); });
}

int month_named(std::string_view word) {
  constexpr std::string_view kMonths[] = {"january januar jaenner",
                                          "february februar",
                                          "march maerz mrz",
                                          "april",
                                          "may mai",
                                          "june juni",
                                          "july juli",
                                          "august",
                                          "september",
                                          "october oktober",
                                          "november",
                                          "december dezember"};
  for (int month = 0; month < 12; ++month) {
    if (abbreviates(word, kMonths[month])) return month + 1;
  }
  return 0;
}

bool is_filler(std::string_view word) {
  return word == "st" || word == "nd" || word == "rd" || word == "th" || word == "of" ||
         abbreviates(word,
                     "monday tuesday wednesday thursday friday saturday sunday montag dienstag "
                     "mittwoch donnerstag freitag samstag sonntag");
}

std::string_view without_time_of_day(std::string_view text) {
  const std::size_t colon = text.find(':');
  const std::size_t start = colon == text.npos ? colon : text.find_last_of("T ", colon);
  return text.substr(0, start);
}

/// A time as a pattern of Y (four digits), n (one or two), M (a month's name) and W (a word for
/// week), and the value of each but W.
struct TimePattern {
  std::string shape;
  std::vector<int> values;
};

std::optional<TimePattern> time_pattern(std::string_view text) {
  const std::string folded = fold(text);
  TimePattern pattern;
  for (std::size_t start = 0, end = 0; start < folded.size(); start = end) {
    end = start + 1;
    if (folded[start] == ' ') continue;
    const bool digits = is_digit(folded[start]);
    while (end < folded.size() && folded[end] != ' ' && is_digit(folded[end]) == digits) ++end;
    const std::string word = folded.substr(start, end - start);
    if (digits) {
      if (word.size() == 3 || word.size() > 4) return std::nullopt;
      pattern.shape += word.size() == 4 ? 'Y' : 'n';
      pattern.values.push_back(std::stoi(word));
    } else if (word == "w" || word == "cw" || word == "ew" || role_of(word) == Role::kWeek) {
      pattern.shape += 'W';
    } else if (word == "m") {  // Eurostat's 2011M05.
      pattern.shape += 'm';
    } else if (const int month = month_named(word)) {
      pattern.shape += 'M';
      pattern.values.push_back(month);
    } else if (!is_filler(word)) {
      return std::nullopt;
    }
  }
  return pattern;
}

}  // namespace

int full_year(std::int64_t year) {
  return static_cast<int>(year >= 100 ? year : year >= 69 ? year + 1900 : year + 2000);
}

std::optional<TimeSpelling> spell_time(std::string_view text) {
  using Form = TimeSpelling::Form;
  constexpr std::int64_t kLargest = 1'000'000'000'000;
  if (text.size() > 80) return std::nullopt;
  if (const std::optional<std::int64_t> number = parse_integer(text)) {
    if (*number > kLargest || *number < -kLargest) return std::nullopt;
    return TimeSpelling{Form::kNumber, *number};
  }
  text = without_time_of_day(text);
  if (text.starts_with('X')) text.remove_prefix(1);  // R's X2011.W20.
  const std::optional<TimePattern> pattern = time_pattern(text);
  if (!pattern) return std::nullopt;
  const std::string& shape = pattern->shape;
  const std::vector<int>& v = pattern->values;

  if (shape == "Wn" || shape == "nW") return TimeSpelling{Form::kNumber, v[0]};
  if (shape == "YWn" || shape == "YWnn") return TimeSpelling{Form::kWeek, v[0], v[1]};
  if (shape == "WnY" || shape == "nWY") return TimeSpelling{Form::kWeek, v[1], v[0]};
  if (shape == "YM" || shape == "Ymn") return TimeSpelling{Form::kMonth, v[0], v[1]};
  if (shape == "MY" || shape == "Mn") return TimeSpelling{Form::kMonth, full_year(v[1]), v[0]};
  if (shape == "Ynn" || shape == "YMn") return TimeSpelling{Form::kDate, v[0], v[1], v[2]};
  if (shape == "nMY" || shape == "nMn")
    return TimeSpelling{Form::kDate, full_year(v[2]), v[1], v[0]};
  if (shape == "MnY" || shape == "Mnn")
    return TimeSpelling{Form::kDate, full_year(v[2]), v[0], v[1]};
  if (shape == "nnY" || shape == "nnn") return TimeSpelling{Form::kOpenDate, v[0], v[1], v[2]};
  // 2011.5 and 0.2117 are numbers with a fraction, which no row can have.
  const bool decimal = text.find_first_of(".,") != text.npos;
  if (shape == "Yn" && !(decimal && text.size() < 7)) {
    return TimeSpelling{Form::kWeekOrMonth, v[0], v[1]};
  }
  if (shape == "nY" && !(decimal && text.size() < 7)) {
    return TimeSpelling{Form::kWeekOrMonth, v[1], v[0]};
  }
  return std::nullopt;
}

}  // namespace epiweave
