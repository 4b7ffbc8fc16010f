#pragma once

#include <future>
#include <optional>

#include "run/fit.hpp"
#include "store/writer.hpp"

namespace epiweave {

/// Draws by chain, as many for each.
using DrawBlock = std::vector<std::vector<Draw>>;

/// All that a checkpoint holds beside the stored draws.
struct FitSnapshot {
  FitRecord record;
  bool finished = false;
  bool last = false;  ///< Of this process. `finish` must follow it.
  std::vector<ChainReport> chains;
  Tree sampler;
};

/// Writes a fit's file, one job at a time. In the `background`, a job returns at once. Each call
/// but `busy` first waits for the last job, and each throws what that threw.
class FitSaver {
 public:
  FitSaver(const FitJob& job, const FitOutput& out, bool background);

  bool keeps_draws() const { return writer_ != nullptr; }
  bool busy();
  void wait();

  /// Forgets the draws. The published file stands until the next one replaces it.
  void start_over();
  void append(DrawBlock block);
  /// Appends `block` first.
  void publish(DrawBlock block, FitSnapshot snapshot);
  /// What the last `publish` took, once it has ended.
  double publishing_seconds() const { return publishing_seconds_; }
  /// Leaves the last snapshot published. Returns whether that has Model::derive's groups, which it
  /// tries for if `deriving`, until `deadline` or a signal.
  bool finish(bool deriving, double deadline);

 private:
  void start(const std::function<void()>& job);
  void write_block();
  std::optional<Tree> derive(double deadline) const;

  const FitJob& job_;
  const FitOutput& out_;
  bool background_;
  std::shared_ptr<FitWriter> writer_;  ///< Null if no draws are to be kept.
  DrawBlock block_;
  FitSnapshot snapshot_;
  double publishing_seconds_ = 0;
  std::future<void> running_;  ///< Last, so that its end waits for the job before the rest goes.
};

}  // namespace epiweave
