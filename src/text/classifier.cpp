#include "text/classifier.hpp"

#include <Eigen/IterativeLinearSolvers>
#include <algorithm>
#include <cmath>
#include <set>

#include "base/error.hpp"

namespace epiweave::text {

RidgeClassifier::RidgeClassifier(const std::vector<Words>& messages,
                                 const std::vector<std::string>& labels, double penalty) {
  const std::set distinct(labels.begin(), labels.end());
  classes_.assign(distinct.begin(), distinct.end());
  if (classes_.size() < 2 || classes_.size() > kMostClasses) {
    fail_input("a classifier takes from 2 to {} different labels, and there are {}", kMostClasses,
               classes_.size());
  }
  const auto rows = static_cast<int>(messages.size());
  for (const WordCount& entry : count_words(messages)) {
    place_[entry.word] = static_cast<int>(vocabulary_.size());
    vocabulary_.push_back(entry.word);
    rarity_.push_back(1 + std::log((1.0 + rows) / static_cast<double>(1 + entry.messages)));
  }
  const auto words = static_cast<int>(vocabulary_.size());
  if (words == 0) fail_input("the labelled messages hold no words");

  // The penalty is one more row for each word, which makes this plain least squares.
  std::vector<Eigen::Triplet<double>> entries;
  for (int row = 0; row < rows; ++row) {
    for (const auto& [word, value] : features(messages[row]))
      entries.emplace_back(row, word, value);
    entries.emplace_back(row, words, 1.0);
  }
  for (int word = 0; word < words; ++word) {
    entries.emplace_back(rows + word, word, std::sqrt(penalty));
  }
  Eigen::SparseMatrix<double> design(rows + words, words + 1);
  design.setFromTriplets(entries.begin(), entries.end());
  Eigen::LeastSquaresConjugateGradient<Eigen::SparseMatrix<double>> solver(design);
  solver.setTolerance(1e-10).setMaxIterations(20'000);
  for (const std::string& label : classes_) {
    Eigen::VectorXd target = Eigen::VectorXd::Zero(rows + words);
    for (int row = 0; row < rows; ++row) target[row] = labels[row] == label ? 1 : -1;
    const Eigen::VectorXd solution = solver.solve(target);
    if (solver.info() != Eigen::Success) {
      fail_input("the classifier did not converge: raise its penalty from {}", penalty);
    }
    coefficients_.emplace_back(solution.begin(), solution.end());
  }
}

std::map<int, double> RidgeClassifier::features(const Words& message) const {
  std::map<int, double> weights;
  for (const std::string& word : message) {
    const auto found = place_.find(word);
    if (found != place_.end()) weights[found->second] += rarity_[found->second];
  }
  double squares = 0;
  for (const auto& [word, weight] : weights) squares += weight * weight;
  for (auto& [word, weight] : weights) weight /= std::sqrt(squares);
  return weights;
}

std::vector<double> RidgeClassifier::scores(const Words& message) const {
  const std::map<int, double> weights = features(message);
  std::vector<double> by_class;
  for (const std::vector<double>& coefficients : coefficients_) {
    double& score = by_class.emplace_back(coefficients.back());
    for (const auto& [word, weight] : weights) score += coefficients[word] * weight;
  }
  return by_class;
}

std::size_t RidgeClassifier::predict(const Words& message) const {
  const std::vector<double> by_class = scores(message);
  return std::ranges::max_element(by_class) - by_class.begin();
}

HeldOutAccuracy held_out_accuracy(const std::vector<Words>& messages,
                                  const std::vector<std::string>& labels, double penalty) {
  std::map<std::string, std::size_t> seen;
  std::vector<Words> training;
  std::vector<std::string> training_labels;
  std::vector<std::size_t> held_out;
  for (std::size_t k = 0; k < messages.size(); ++k) {
    if (++seen[labels[k]] % 3 == 0) {
      held_out.push_back(k);
    } else {
      training.push_back(messages[k]);
      training_labels.push_back(labels[k]);
    }
  }
  const RidgeClassifier classifier(training, training_labels, penalty);
  double right = 0;
  for (const std::size_t k : held_out) {
    if (classifier.classes()[classifier.predict(messages[k])] == labels[k]) ++right;
  }
  std::size_t commonest = 0;
  for (const auto& [label, count] : seen) commonest = std::max(commonest, count / 3);
  const auto tested = static_cast<double>(held_out.size());
  return {held_out.size(), right / tested, static_cast<double>(commonest) / tested};
}

}  // namespace epiweave::text
