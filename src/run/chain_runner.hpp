#pragma once

#include <condition_variable>
#include <mutex>

#include "run/local_chains.hpp"

namespace epiweave {

/// Keeps one rank's chains at the latest order. Among several ranks they run on a thread of their
/// own, so that they wait neither for a message nor for anything else that the main thread does.
/// Otherwise, or if no thread is to be had, they run within `collect`.
class ChainRunner {
 public:
  ChainRunner(LocalChains chains, bool own_thread, StopRequest& stop);
  /// Waits for the step in hand.
  ~ChainRunner();

  void order(const ChainOrder& order);
  /// Whether `collect` has something to do.
  bool ready();
  /// The reports since the last call, in order. Without a thread it first makes one, in a round of
  /// about `seconds` and at most `limit`. Throws what the chains threw.
  std::vector<RankReport> collect(double seconds = HUGE_VAL, double limit = HUGE_VAL);

 private:
  bool has_work();
  void work(double seconds, double limit);
  void loop();

  LocalChains chains_;
  StopRequest& stop_;
  std::atomic<bool> urgent_ = false;  ///< The order cannot wait for the round to end.

  std::mutex mutex_;  ///< For those below.
  std::condition_variable changed_;
  ChainOrder order_;
  bool new_order_ = false, ending_ = false;
  std::vector<RankReport> reports_;
  std::exception_ptr failure_;

  std::thread thread_;
};

}  // namespace epiweave
