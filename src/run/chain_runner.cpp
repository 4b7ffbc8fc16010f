#include "run/chain_runner.hpp"

#include <algorithm>
#include <utility>

namespace epiweave {
namespace {

/// Long enough that messages cost nothing, and short enough for a lively progress bar.
constexpr double kRoundSeconds = 1;

}  // namespace

ChainRunner::ChainRunner(LocalChains chains, bool own_thread, StopRequest& stop)
    : chains_(std::move(chains)), stop_(stop) {
  try {
    if (own_thread) thread_ = std::thread([this] { loop(); });
  } catch (const std::system_error&) {  // NOLINT(bugprone-empty-catch): `collect` does the work.
  }
}

ChainRunner::~ChainRunner() {
  {
    const std::lock_guard lock(mutex_);
    urgent_ = ending_ = true;
  }
  changed_.notify_one();
  if (thread_.joinable()) thread_.join();
}

void ChainRunner::order(const ChainOrder& order) {
  {
    const std::lock_guard lock(mutex_);
    if (order.save != order_.save || order.warmup != order_.warmup) urgent_ = true;
    order_ = order;
    new_order_ = true;
  }
  changed_.notify_one();
}

bool ChainRunner::has_work() {
  return new_order_ || chains_.must_save() || (chains_.may_advance() && !stop_());
}

bool ChainRunner::ready() {
  const std::lock_guard lock(mutex_);
  return !reports_.empty() || failure_ || (!thread_.joinable() && has_work());
}

std::vector<RankReport> ChainRunner::collect(double seconds, double limit) {
  if (!thread_.joinable()) work(seconds, limit);
  const std::lock_guard lock(mutex_);
  if (failure_) std::rethrow_exception(failure_);
  return std::exchange(reports_, {});
}

void ChainRunner::work(double seconds, double limit) {
  std::unique_lock lock(mutex_);
  const std::optional<ChainOrder> order = new_order_ ? std::optional(order_) : std::nullopt;
  new_order_ = false;
  urgent_ = ending_;
  lock.unlock();
  if (order) chains_.obey(*order);
  if (!chains_.must_save() && !chains_.may_advance()) return;

  const double end = elapsed_seconds() + std::min(limit, 3 * kRoundSeconds);
  const auto pause = [&] { return urgent_ || stop_() || elapsed_seconds() >= end; };
  RankReport report = chains_.must_save()
                          ? chains_.save()
                          : chains_.advance(std::min({seconds, limit, kRoundSeconds}), pause);
  lock.lock();
  reports_.push_back(std::move(report));
}

void ChainRunner::loop() {
  try {
    while (true) {
      std::unique_lock lock(mutex_);
      changed_.wait(lock, [&] { return ending_ || has_work(); });
      if (ending_) return;
      lock.unlock();
      work(HUGE_VAL, HUGE_VAL);
    }
  } catch (...) {
    const std::lock_guard lock(mutex_);
    failure_ = std::current_exception();
  }
}

}  // namespace epiweave
