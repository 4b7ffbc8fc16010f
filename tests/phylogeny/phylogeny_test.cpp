#include <gtest/gtest.h>

#include <algorithm>
#include <numeric>

#include "mcmc/random.hpp"
#include "phylogeny/distances.hpp"

namespace epiweave {
namespace {

std::string random_bases(std::size_t length, std::string_view letters, Random& random) {
  std::string bases(length, ' ');
  for (char& base : bases) base = letters[random.below(letters.size())];
  return bases;
}

int differ(char a, char b) {
  return a != b && a != 'N' && b != 'N' ? 1 : 0;
}

/// By the full table.
int edit_distance(const std::string& a, const std::string& b) {
  std::vector<int> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char base : a) {
    const std::vector<int> above = row;
    ++row[0];
    for (std::size_t j = 1; j <= b.size(); ++j) {
      row[j] = std::min({above[j] + 1, row[j - 1] + 1, above[j - 1] + differ(base, b[j - 1])});
    }
  }
  return row.back();
}

TEST(Alignment, HasTheFewestEditsAndKeepsBothSequences) {
  Random random(1);
  for (int trial = 0; trial < 5000; ++trial) {
    const std::string_view letters = trial % 2 == 0 ? "ACGTN" : "AC";
    const std::string a = random_bases(random.below(14), letters, random);
    const std::string b = random_bases(random.below(14), letters, random);
    const int least = edit_distance(a, b);
    ASSERT_FALSE(align_pair(a, b, least - 1).has_value());
    Alignment found = align_pair(a, b, least).value_or(Alignment{"", "", -1});
    ASSERT_EQ(found.edits, least) << a << ' ' << b;
    ASSERT_EQ(found.first.size(), found.second.size());
    int edits = 0;
    for (std::size_t k = 0; k < found.first.size(); ++k) {
      const char x = found.first[k], y = found.second[k];
      edits += x == '-' || y == '-' ? 1 : differ(x, y);
    }
    ASSERT_EQ(edits, least) << a << ' ' << b;
    std::erase(found.first, '-');
    std::erase(found.second, '-');
    ASSERT_EQ(found.first, a);
    ASSERT_EQ(found.second, b);
  }
}

TEST(Hamming, PackedSitesCountAsSingleOnesDo) {
  Random random(2);
  for (int trial = 0; trial < 1000; ++trial) {
    const std::size_t length = random.below(200);
    const std::string_view letters = trial % 4 < 2 ? "ACGTN-" : "ACGT";
    const std::string a = "A" + random_bases(length, letters, random);
    const std::string b = "A" + random_bases(length, letters, random);
    const bool count_gaps = trial % 2 == 0;
    double differences = 0, compared = 0;
    for (std::size_t k = 0; k < a.size(); ++k) {
      const int gaps = (a[k] == '-' ? 1 : 0) + (b[k] == '-' ? 1 : 0);
      if (a[k] == 'N' || b[k] == 'N' || gaps > (count_gaps ? 1 : 0)) continue;
      ++compared;
      differences += differ(a[k], b[k]);
    }
    ASSERT_EQ(sequence_distances({"a", "b"}, {a, b}, {false, count_gaps, false})[0], differences);
    ASSERT_EQ(sequence_distances({"a", "b"}, {a, b}, {false, count_gaps, true})[0],
              differences / compared);
  }
}

}  // namespace
}  // namespace epiweave
