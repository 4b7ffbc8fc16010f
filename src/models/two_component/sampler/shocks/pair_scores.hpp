#pragma once

#include <vector>

#include "models/two_component/sampler/workspace.hpp"

namespace epiweave::two_component {

/// Which pairs deserve a costly proposal of an edge. Warm-up keeps the mean of each pair's
/// standardised score: the slope of the likelihood towards its edge, beside the ends' levels. That
/// mean over fields is the slope with the field integrated out.
class PairScores {
 public:
  explicit PairScores(const Spec& spec) : scores_(pair_count(spec.units)) {}

  /// Surveys all pairs, if that is due.
  void learn(const Workspace& work);
  double weight(std::size_t pair) const;

  void archive(Archive& archive) { archive(scores_, surveys_, last_survey_); }

 private:
  void survey(const Workspace& work);

  std::vector<float> scores_;
  double surveys_ = 0;
  std::size_t last_survey_ = 0;
};

}  // namespace epiweave::two_component
