// The thesis's moves on change points (5.3 and 5.4), with its errors corrected.
//
// Shift moves one change point to a uniform place between its neighbours: symmetric.
//
// Birth (Green 1995) picks one of the T - 1 - K free places and u ~ Uniform(0, 1). With w1 and w2
// the shares of the left and right part and r = u / (1 - u), it splits lambda into lambda r^w2 and
// lambda r^-w1, which keeps their weighted geometric mean. Death picks one of the K change points
// and takes that mean. The Jacobian of a birth is (lambda1 + lambda2)^2 / lambda.

#include <cmath>

#include "models/two_component/model/priors.hpp"
#include "models/two_component/sampler/move.hpp"

namespace epiweave::two_component {
namespace {

bool attempt_path(Workspace& work, LambdaPath proposed, double log_hastings) {
  const Conjugate levels = level_prior(work.spec, work.state.parameters);
  const double log_ratio = log_path_prior(work.spec, proposed, levels) -
                           log_path_prior(work.spec, work.state.parameters.lambda, levels) +
                           log_hastings;
  if (!std::isfinite(log_ratio)) return false;
  if (!work.random.accept(log_ratio + work.gain(proposed))) return false;
  work.set_lambda(std::move(proposed));
  return true;
}

class ShiftMove : public Move {
 public:
  ShiftMove() : Move("changepoint_shift") {}

  void apply(Workspace& work) override {
    LambdaPath path = work.state.parameters.lambda;
    if (path.changepoints.empty()) return;
    const std::size_t k = work.random.below(path.changepoints.size());
    const std::size_t low = path.start(k) + 1;
    path.changepoints[k] = low + work.random.below(path.end(k + 1, work.spec.steps) - low);
    tallied(tally_, work.stage, attempt_path(work, std::move(path), 0));
  }
  std::vector<MoveTally> tallies() const override { return {tally_}; }
  void archive(Archive& archive) override { archive(tally_); }

 private:
  MoveTally tally_{"changepoint_shift"};
};

class BirthDeathMove : public Move {
 public:
  BirthDeathMove() : Move("changepoint_birth_death") {}

  void apply(Workspace& work) override {
    if (work.random.bernoulli(0.5)) {
      tallied(births_, work.stage, birth(work));
    } else {
      tallied(deaths_, work.stage, death(work));
    }
  }
  std::vector<MoveTally> tallies() const override { return {births_, deaths_}; }
  void archive(Archive& archive) override { archive(births_, deaths_); }

 private:
  /// Of the birth that made the k-th change point of `path` out of the level `whole`.
  static double log_birth_hastings(const LambdaPath& path, std::size_t k, double whole,
                                   std::size_t steps) {
    const auto points = static_cast<double>(path.changepoints.size());
    const double sum = path.levels[k] + path.levels[k + 1];
    return std::log((static_cast<double>(steps) - points) / points * sum * sum / whole);
  }
  static double left_share(const LambdaPath& path, std::size_t k, std::size_t steps) {
    return static_cast<double>(path.changepoints[k] - path.start(k)) /
           static_cast<double>(path.end(k + 1, steps) - path.start(k));
  }

  static bool birth(Workspace& work) {
    const std::size_t steps = work.spec.steps;
    LambdaPath path = work.state.parameters.lambda;
    if (path.changepoints.size() + 1 == steps) return false;
    std::size_t place = 1 + work.random.below(steps - 1 - path.changepoints.size());
    std::size_t k = 0;
    for (; k < path.changepoints.size() && path.changepoints[k] <= place; ++k) ++place;
    path.changepoints.insert(path.changepoints.begin() + k, place);
    const double whole = path.levels[k], share = left_share(path, k, steps);
    const double u = work.random.uniform(), ratio = u / (1 - u);
    path.levels[k] = whole * std::pow(ratio, -share);
    path.levels.insert(path.levels.begin() + k, whole * std::pow(ratio, 1 - share));
    const double log_hastings = log_birth_hastings(path, k, whole, steps);
    return attempt_path(work, std::move(path), log_hastings);
  }

  static bool death(Workspace& work) {
    const std::size_t steps = work.spec.steps;
    LambdaPath path = work.state.parameters.lambda;
    if (path.changepoints.empty()) return false;
    const std::size_t k = work.random.below(path.changepoints.size());
    const double share = left_share(path, k, steps);
    const double whole = std::pow(path.levels[k], share) * std::pow(path.levels[k + 1], 1 - share);
    const double log_hastings = -log_birth_hastings(path, k, whole, steps);
    path.changepoints.erase(path.changepoints.begin() + k);
    path.levels.erase(path.levels.begin() + k);
    path.levels[k] = whole;
    return attempt_path(work, std::move(path), log_hastings);
  }

  MoveTally births_{"changepoint_birth"}, deaths_{"changepoint_death"};
};

}  // namespace

MovePointer shift_move(const Spec& spec) {
  return spec.changepoints_vary() ? std::make_unique<ShiftMove>() : nullptr;
}

MovePointer birth_death_move(const Spec& spec) {
  return spec.segment_count_varies() ? std::make_unique<BirthDeathMove>() : nullptr;
}

}  // namespace epiweave::two_component
