#pragma once

// Numbers and lists as a reader wants them, for the summary and the report alike.

#include <string>
#include <vector>

namespace epiweave {

/// Three significant digits, or `digits`, without an exponent where that is short. "-" for NaN.
std::string rounded(double value, int digits = 3);
/// With a fixed number of decimals. "-" for NaN.
std::string decimals(double value, int places);
/// A share as "37%", with more digits close to 0.
std::string percent(double share);
/// "12,345".
std::string grouped(double count);
/// "1 chain", "4 chains".
std::string counted(std::size_t count, const std::string& noun);
/// "a, b and c", or "a, b, c and 5 more".
std::string listed(std::vector<std::string> items, std::size_t most = 4);
/// "3.2 s", "4.1 min" or "2.5 h".
std::string duration_text(double seconds);
/// The word as a POSIX shell reads it back.
std::string shell_word(const std::string& word);

/// Cells to show, the first `text_columns` of each row to the left and the rest to the right.
struct TextTable {
  std::vector<std::string> header;
  std::vector<std::vector<std::string>> rows{};
  std::size_t text_columns = 1;
};

}  // namespace epiweave
