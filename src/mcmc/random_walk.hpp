#pragma once

#include <cmath>
#include <string>

#include "mcmc/random.hpp"
#include "mcmc/stage.hpp"

namespace epiweave {

/// The size and the tally of a random-walk Metropolis move in one direction. The caller applies
/// `jump`, which is symmetric, and hands the log ratio to `accept`. During warm-up the size tends
/// to the one that is accepted 44% of the time, the best rate in one dimension.
class RandomWalk {
 public:
  explicit RandomWalk(double size = 1) : log_size_(std::log(size)) {}

  double size() const { return std::exp(log_size_); }
  double jump(Random& random) const { return random.normal(0, size()); }

  bool accept(double log_ratio, const Stage& stage, Random& random) {
    const bool accepted = random.accept(log_ratio);
    if (stage.warming()) {
      adapted_ += 1;
      log_size_ += ((accepted ? 1 : 0) - 0.44) * 2 / std::sqrt(adapted_ + 3);
    } else {
      proposed_ += 1;
      accepted_ += accepted ? 1 : 0;
    }
    return accepted;
  }

  MoveTally tally(std::string name) const { return {std::move(name), proposed_, accepted_}; }

  template <class Archive>
  void archive(Archive& archive) {
    archive(log_size_, adapted_, proposed_, accepted_);
  }

 private:
  double log_size_;
  double adapted_ = 0, proposed_ = 0, accepted_ = 0;
};

}  // namespace epiweave
