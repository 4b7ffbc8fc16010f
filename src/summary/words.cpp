#include "summary/words.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <cmath>
#include <string_view>

#include "base/text.hpp"

namespace epiweave {

std::string rounded(double value, int digits) {
  if (std::isnan(value)) return "-";
  const double size = std::abs(value);
  if (size == 0) return "0";
  if (size < 1e-4 || size >= 1e9) return fmt::format("{:.{}g}", value, digits);
  if (value == std::round(value)) return decimals(value, 0);
  return decimals(value, std::max(0, digits - 1 - static_cast<int>(std::floor(std::log10(size)))));
}

std::string decimals(double value, int places) {
  return std::isnan(value) ? "-" : fmt::format("{:.{}f}", value, places);
}

std::string percent(double share) {
  if (std::isnan(share)) return "-";
  return (share < 0.1 ? rounded(100 * share, 2) : decimals(100 * share, 0)) + "%";
}

std::string grouped(double count) {
  if (std::abs(count) >= 1e15) return rounded(count);
  std::string text = decimals(count, 0);
  const std::size_t sign = count < 0 ? 1 : 0;
  for (std::size_t end = text.size(); end > 3 + sign; end -= 3) text.insert(end - 3, 1, ',');
  return text;
}

std::string counted(std::size_t count, const std::string& noun) {
  return fmt::format("{} {}{}", grouped(static_cast<double>(count)), noun, count == 1 ? "" : "s");
}

std::string listed(std::vector<std::string> items, std::size_t most) {
  if (items.size() <= 1) return join(items, "");
  const bool cut = items.size() > most;
  const std::string last = cut ? fmt::format("{} more", items.size() - most + 1) : items.back();
  items.resize(std::min(items.size(), most) - 1);
  return join(items, ", ") + " and " + last;
}

std::string duration_text(double seconds) {
  if (seconds < 120) return decimals(seconds, seconds < 1 ? 2 : 1) + " s";
  return seconds < 7200 ? decimals(seconds / 60, 1) + " min" : decimals(seconds / 3600, 1) + " h";
}

std::string shell_word(const std::string& word) {
  const auto plain = [](unsigned char c) {
    return std::isalnum(c) != 0 || std::string_view("_-+./:,@").find(c) != std::string_view::npos;
  };
  if (!word.empty() && std::ranges::all_of(word, plain)) return word;
  std::string quoted = "'";
  for (const char c : word) quoted += c == '\'' ? std::string("'\\''") : std::string(1, c);
  return quoted + "'";
}

}  // namespace epiweave
