#include "phylogeny/alignment.hpp"

#include <algorithm>
#include <cstdlib>
#include <vector>

namespace epiweave {
namespace {

/// Diagonal k pairs position i of the first sequence with i + k of the second. For each number of
/// edits, a front holds how far along the first sequence each diagonal gets.
class Wavefronts {
 public:
  Wavefronts(std::string_view first, std::string_view second)
      : first_(first),
        second_(second),
        rows_(static_cast<int>(first.size())),
        columns_(static_cast<int>(second.size())) {}

  /// Adds the front of one more edit, and says whether it reaches both ends.
  bool advance() {
    const int edits = static_cast<int>(fronts_.size());
    std::vector<int>& front = fronts_.emplace_back(2 * edits + 1, kUnreached);
    for (int k = -std::min(edits, rows_); k <= std::min(edits, columns_); ++k) {
      int i = best_entry(edits, k).position;
      if (i < 0) continue;
      const int end = std::min(rows_, columns_ - k);
      while (i < end && (first_[i] == second_[i + k] || first_[i] == 'N' || second_[i + k] == 'N'))
        ++i;
      front[k + edits] = i;
    }
    return reach(edits, columns_ - rows_) == rows_;
  }

  Alignment trace_back() const {
    Alignment found{"", "", static_cast<int>(fronts_.size()) - 1};
    int k = columns_ - rows_, i = rows_;
    for (int edits = found.edits; edits >= 0; --edits) {
      const Entry entry = best_entry(edits, k);
      // Within one diagonal, the step back over a substitution is that over a match.
      const int stop = entry.diagonal == k && edits > 0 ? reach(edits - 1, k) : entry.position;
      for (; i > stop; --i) {
        found.first += first_[i - 1];
        found.second += second_[i + k - 1];
      }
      if (entry.diagonal == k) continue;
      const bool deletion = entry.diagonal > k;
      found.first += deletion ? first_[--i] : '-';
      found.second += deletion ? '-' : second_[i + k - 1];
      k = entry.diagonal;
    }
    std::ranges::reverse(found.first);
    std::ranges::reverse(found.second);
    return found;
  }

 private:
  static constexpr int kUnreached = -2;
  struct Entry {
    int position, diagonal;  ///< Just after the edit, and just before it.
  };

  int reach(int edits, int k) const {
    return std::abs(k) <= edits ? fronts_[edits][k + edits] : kUnreached;
  }

  /// The last edit that gets farthest along diagonal k: a substitution, if that is as good.
  Entry best_entry(int edits, int k) const {
    if (edits == 0) return {0, 0};
    const int end = std::min(rows_, columns_ - k);
    Entry best{std::min(reach(edits - 1, k) + 1, end), k};
    for (const Entry gap :
         {Entry{reach(edits - 1, k + 1) + 1, k + 1}, Entry{reach(edits - 1, k - 1), k - 1}}) {
      if (gap.position > best.position && gap.position <= end) best = gap;
    }
    return best;
  }

  std::string_view first_, second_;
  int rows_, columns_;
  std::vector<std::vector<int>> fronts_;
};

}  // namespace

std::optional<Alignment> align_pair(std::string_view first, std::string_view second,
                                    int most_edits) {
  Wavefronts fronts(first, second);
  for (int edits = 0; edits <= most_edits; ++edits) {
    if (fronts.advance()) return fronts.trace_back();
  }
  return std::nullopt;
}

}  // namespace epiweave
