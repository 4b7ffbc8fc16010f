#pragma once

// Reasons to stop that come from outside: signals and the clock. They decide when a run pauses,
// never which draws it makes.

#include <cmath>
#include <functional>
#include <optional>

namespace epiweave {

/// Seconds since the process started.
double elapsed_seconds();

/// From now on SIGTERM, SIGINT, SIGUSR1 and SIGUSR2 only ask the run to stop. A second SIGINT,
/// more than a second after the first signal, ends the process.
void catch_stop_signals();
bool stop_signalled();
/// For a signal that reached another rank.
void signal_stop();

/// Spaces checkpoints so that a kill loses about a fifth of the work at most, or a minute, and
/// saving takes under 2% of the time.
class CheckpointTimer {
 public:
  /// With `interval`, simply that often.
  explicit CheckpointTimer(std::optional<double> interval) : interval_(interval) {}
  double next() const;
  void save(const std::function<void()>& write);
  /// Of the last checkpoint, in seconds.
  double cost() const { return cost_; }

 private:
  std::optional<double> interval_;
  double last_ = elapsed_seconds();
  double cost_ = 0;
};

/// Runs work that has no points at which to pause, and gives up on it at `deadline` or on a
/// signal. It then goes on in the background, so it must own all that it uses. True if it ended.
bool finish_by(double deadline, std::function<void()> work);
/// If so, the process must end without running static destructors.
bool work_abandoned();

/// What the user allows one invocation. None of it changes the draws.
struct Limits {
  double deadline = HUGE_VAL;  ///< In elapsed_seconds.
  std::optional<double> checkpoint_interval{};
  std::size_t threads = 0;  ///< Per rank; 0 for each rank's share of its node.
};

}  // namespace epiweave
