#include "run/task_threads.hpp"

#include <condition_variable>
#include <deque>
#include <mutex>
#include <utility>

#include "run/stopping.hpp"
#include "run/threads.hpp"

namespace epiweave {

struct TaskThreads::Shared {
  TaskWork carry_out;
  std::mutex mutex;
  std::condition_variable has_task, has_outcome;
  std::deque<std::size_t> tasks;
  std::vector<Bytes> outcomes;
  std::exception_ptr error;
  std::atomic<bool> cancelled = false;
  std::size_t busy = 0;

  void work() {
    std::unique_lock lock(mutex);
    while (true) {
      has_task.wait(lock, [&] { return !tasks.empty() || cancelled; });
      if (cancelled) return;
      const std::size_t task = tasks.front();
      tasks.pop_front();
      ++busy;
      lock.unlock();
      std::optional<Bytes> outcome;
      std::exception_ptr thrown;
      try {
        with_threads(1, [&] { outcome = carry_out(task, cancelled); });
      } catch (...) {
        thrown = std::current_exception();
      }
      lock.lock();
      --busy;
      if (outcome) outcomes.push_back(std::move(*outcome));
      if (thrown) error = thrown;
      has_outcome.notify_one();
    }
  }
};

TaskThreads::TaskThreads(TaskWork work, std::size_t threads) : shared_(std::make_shared<Shared>()) {
  const std::size_t wanted = startable_threads(threads);
  shared_->carry_out = std::move(work);
  threads_.reserve(wanted);
  try {
    while (threads_.size() < wanted) threads_.emplace_back([shared = shared_] { shared->work(); });
  } catch (const std::system_error& error) {
    if (threads_.empty()) {
      throw std::runtime_error(
          std::string("this command needs a second thread, and none can be started: ") +
          error.what());
    }
  }
}

TaskThreads::~TaskThreads() {
  // One step of a very large model can outlast what a signal or a deadline leaves.
  constexpr std::chrono::milliseconds kPatience(200);
  std::unique_lock lock(shared_->mutex);
  shared_->cancelled = true;
  shared_->has_task.notify_all();
  const bool ended =
      shared_->has_outcome.wait_for(lock, kPatience, [&] { return shared_->busy == 0; });
  lock.unlock();
  for (std::thread& thread : threads_) ended ? thread.join() : abandon(thread);
}

void TaskThreads::add(std::size_t task) {
  const std::lock_guard lock(shared_->mutex);
  shared_->tasks.push_back(task);
  ++in_hand_;
  shared_->has_task.notify_one();
}

std::vector<Bytes> TaskThreads::take(std::chrono::microseconds patience) {
  Shared& shared = *shared_;
  std::unique_lock lock(shared.mutex);
  shared.has_outcome.wait_for(lock, patience,
                              [&] { return !shared.outcomes.empty() || shared.error; });
  if (shared.error && shared.outcomes.empty()) std::rethrow_exception(shared.error);
  in_hand_ -= shared.outcomes.size();
  return std::exchange(shared.outcomes, {});
}

}  // namespace epiweave
