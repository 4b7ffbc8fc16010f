#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace epiweave {

std::string_view trim(std::string_view text);
/// Changes ASCII letters only.
std::string lowercase(std::string_view text);
/// The trimmed parts between separators; at least one.
std::vector<std::string> split(std::string_view text, char separator);
std::string join(const std::vector<std::string>& parts, std::string_view separator);

/// A finite number with a decimal point, whatever the locale.
std::optional<double> parse_real(std::string_view text);
/// A whole number, which may be written as 3.0 or 1e6.
std::optional<std::int64_t> parse_integer(std::string_view text);

}  // namespace epiweave
