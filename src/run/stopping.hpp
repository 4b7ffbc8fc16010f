#pragma once

// Reasons to stop that come from outside: signals and the clock. They decide when a run pauses,
// never which draws it makes.

#include <atomic>
#include <cmath>
#include <functional>
#include <optional>
#include <thread>

namespace epiweave {

/// Seconds since the process started.
double elapsed_seconds();

/// From now on SIGTERM, SIGINT, SIGUSR1, SIGUSR2 and, unless nohup ignores it, SIGHUP
/// only ask the run to stop, and a closed pipe only fails the write. A second SIGINT,
/// more than a second after the first signal, ends the process.
void catch_stop_signals();
bool stop_signalled();
/// For a signal that reached another rank.
void signal_stop();

/// Whether a run is to stop: on a signal, or because its caller says so. Any thread may look, but
/// the caller is asked only on the thread that made this, and not at every look.
class StopRequest {
 public:
  explicit StopRequest(std::function<bool()> ask = {}) : ask_(std::move(ask)) {}
  bool operator()();

 private:
  std::function<bool()> ask_;
  std::thread::id owner_ = std::this_thread::get_id();
  double next_ask_ = 0;
  std::atomic<bool> asked_to_stop_ = false;
};

/// Spaces checkpoints so that a kill loses about a fifth of the work at most, or a minute, and
/// saving takes under 2% of the time.
class CheckpointTimer {
 public:
  /// With `interval`, simply that often.
  explicit CheckpointTimer(std::optional<double> interval) : interval_(interval) {}
  double next() const;
  void save(const std::function<void()>& write);
  /// In place of `save`, for a checkpoint that has just ended and took `seconds` of work.
  void saved(double seconds);
  /// Of the last checkpoint, in seconds.
  double cost() const { return cost_; }

 private:
  std::optional<double> interval_;
  double last_ = elapsed_seconds();
  double cost_ = 0;
};

/// Runs work that has no points at which to pause, and gives up on it at `deadline` or on a
/// signal. It then goes on in the background, so it must own all that it uses. True if it ended.
/// The waiting thread calls `meanwhile` now and then.
bool finish_by(double deadline, std::function<void()> work,
               const std::function<void()>& meanwhile = {});
/// Leaves a thread running.
void abandon(std::thread& thread);
/// If so, the process must end without running static destructors.
bool work_abandoned();

/// What the user allows one invocation. None of it changes the draws.
struct Limits {
  double deadline = HUGE_VAL;  ///< In elapsed_seconds.
  std::optional<double> checkpoint_interval{};
  std::size_t threads = 0;              ///< Per rank; 0 for each rank's share of its node.
  std::function<bool()> interrupted{};  ///< For a fit; see StopRequest.
};

}  // namespace epiweave
