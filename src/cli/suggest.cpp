#include "cli/suggest.hpp"

#include <algorithm>

#include "base/text.hpp"

namespace epiweave {
namespace {

/// Insertions, deletions, replacements and swaps of neighbours.
std::size_t typing_distance(const std::string& a, const std::string& b) {
  std::vector table(a.size() + 1, std::vector<std::size_t>(b.size() + 1));
  for (std::size_t i = 0; i <= a.size(); ++i) {
    for (std::size_t j = 0; j <= b.size(); ++j) {
      std::size_t& cell = table[i][j];
      cell = i + j;
      if (i == 0 || j == 0) continue;
      cell = std::min({table[i - 1][j] + 1, table[i][j - 1] + 1,
                       table[i - 1][j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1)});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
        cell = std::min(cell, table[i - 2][j - 2] + 1);
      }
    }
  }
  return table[a.size()][b.size()];
}

std::string without_dashes(const std::string& word) {
  return lowercase(word.substr(std::min(word.size(), word.find_first_not_of('-')), 64));
}

}  // namespace

std::string suggestion(const std::string& typed, const std::vector<std::string>& names) {
  const std::string word = without_dashes(typed);
  std::string best;
  double least = std::max(1.0, static_cast<double>(word.size()) / 3) + 0.01;
  for (const std::string& name : names) {
    const std::string bare = without_dashes(name);
    auto distance = static_cast<double>(typing_distance(word, bare));
    // A part, as "ess" is of "target-ess", is a likelier slip than two wrong letters.
    const bool part = bare.find(word) != std::string::npos || word.starts_with(bare);
    if (part && word.size() > 2) distance = std::min(distance, 1 + distance / 1e4);
    if (distance < least) {
      least = distance;
      best = name;
    }
  }
  return best.empty() ? "" : " Did you mean " + best + "?";
}

}  // namespace epiweave
