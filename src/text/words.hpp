#pragma once

// Words, their counts and their sentiment (Mohler, 5.1 and 5.1.1).

#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace epiweave::text {

using Words = std::vector<std::string>;

/// The runs of letters, digits and underscores in UTF-8 text, in lower case.
Words split_words(std::string_view text);

struct WordCount {
  std::string word;
  std::size_t count = 0;
  std::size_t messages = 0;  ///< That hold it at least once.
};

/// The most frequent first, and equals in the order of their bytes.
std::vector<WordCount> count_words(const std::vector<Words>& messages);

/// Scores of words and phrases.
class Lexicon {
 public:
  /// `phrase` is not empty. One that is added again has the mean of its scores.
  void add(const Words& phrase, double score);
  /// The mean of the scores in the message that are not 0, where a longer phrase goes before a
  /// shorter. Nothing if there are none.
  std::optional<double> sentiment(const Words& message) const;

 private:
  struct Scores {
    double sum = 0, count = 0;
  };
  std::map<Words, Scores> phrases_;
  std::size_t longest_ = 0;
};

}  // namespace epiweave::text
