#pragma once

#include <unordered_map>

#include "text/words.hpp"

namespace epiweave::text {

/// Ridge regression of +1 for a class and -1 for the rest on tf-idf features (Mohler, 5.1.2). Of n
/// messages, a word in d of them has the weight count * (1 + log((1 + n) / (1 + d))), and each
/// message is scaled to length 1. The intercept has no penalty.
class RidgeClassifier {
 public:
  static constexpr std::size_t kMostClasses = 100;

  /// Throws an InputError unless there are words, and from 2 to kMostClasses distinct labels.
  RidgeClassifier(const std::vector<Words>& messages, const std::vector<std::string>& labels,
                  double penalty);

  const std::vector<std::string>& classes() const { return classes_; }  ///< Sorted.
  const Words& vocabulary() const { return vocabulary_; }
  /// By word of the vocabulary, and then the intercept.
  const std::vector<double>& coefficients(std::size_t label) const { return coefficients_[label]; }

  /// By class. Words that training never saw are ignored.
  std::vector<double> scores(const Words& message) const;
  /// The class with the highest score.
  std::size_t predict(const Words& message) const;

 private:
  std::map<int, double> features(const Words& message) const;

  std::vector<std::string> classes_;
  Words vocabulary_;
  std::unordered_map<std::string, int> place_;
  std::vector<double> rarity_;
  std::vector<std::vector<double>> coefficients_;
};

struct HeldOutAccuracy {
  std::size_t tested = 0;
  double accuracy = 0;
  double baseline = 0;  ///< Of always naming the commonest class.
};

/// Tests on every third message of each class, after training on the others.
HeldOutAccuracy held_out_accuracy(const std::vector<Words>& messages,
                                  const std::vector<std::string>& labels, double penalty);

}  // namespace epiweave::text
