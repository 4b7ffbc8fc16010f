#include "run/replicate_crew.hpp"

#include <condition_variable>
#include <deque>
#include <mutex>
#include <utility>

#include "run/stopping.hpp"
#include "run/threads.hpp"

namespace epiweave {

struct ReplicateCrew::Shared {
  std::shared_ptr<const StudySetup> setup;
  std::mutex mutex;
  std::condition_variable has_task, has_score;
  std::deque<ReplicateTask> tasks;
  std::vector<ReplicateScore> scores;
  std::exception_ptr error;
  std::atomic<bool> cancelled = false;
  std::size_t busy = 0;

  void work(const Catalogue& catalogue) {
    std::unique_lock lock(mutex);
    while (true) {
      has_task.wait(lock, [&] { return !tasks.empty() || cancelled; });
      if (cancelled) return;
      const ReplicateTask task = tasks.front();
      tasks.pop_front();
      ++busy;
      lock.unlock();
      std::optional<ReplicateScore> score;
      std::exception_ptr thrown;
      try {
        with_threads(1, [&] {
          score =
              run_replicate(setup->cells.at(task.cell), catalogue, setup->seed, task, cancelled);
        });
      } catch (...) {
        thrown = std::current_exception();
      }
      lock.lock();
      --busy;
      if (score) scores.push_back(std::move(*score));
      if (thrown) error = thrown;
      has_score.notify_one();
    }
  }
};

ReplicateCrew::ReplicateCrew(std::shared_ptr<const StudySetup> setup, const Catalogue& catalogue,
                             std::size_t cores)
    : shared_(std::make_shared<Shared>()) {
  const std::size_t wanted = startable_threads(setup->threads > 0 ? setup->threads : cores);
  shared_->setup = std::move(setup);
  threads_.reserve(wanted);
  try {
    while (threads_.size() < wanted)
      threads_.emplace_back([shared = shared_, &catalogue] { shared->work(catalogue); });
  } catch (const std::system_error& error) {
    if (threads_.empty()) {
      throw std::runtime_error(
          std::string("a study needs a second thread, and none can be started: ") + error.what());
    }
  }
}

ReplicateCrew::~ReplicateCrew() {
  // One step of a very large model can outlast what a signal or a deadline leaves.
  constexpr std::chrono::milliseconds kPatience(200);
  std::unique_lock lock(shared_->mutex);
  shared_->cancelled = true;
  shared_->has_task.notify_all();
  const bool ended =
      shared_->has_score.wait_for(lock, kPatience, [&] { return shared_->busy == 0; });
  lock.unlock();
  for (std::thread& thread : threads_) ended ? thread.join() : abandon(thread);
}

void ReplicateCrew::add(ReplicateTask task) {
  const std::lock_guard lock(shared_->mutex);
  shared_->tasks.push_back(task);
  ++in_hand_;
  shared_->has_task.notify_one();
}

std::vector<ReplicateScore> ReplicateCrew::take(std::chrono::microseconds patience) {
  Shared& shared = *shared_;
  std::unique_lock lock(shared.mutex);
  shared.has_score.wait_for(lock, patience, [&] { return !shared.scores.empty() || shared.error; });
  if (shared.error && shared.scores.empty()) std::rethrow_exception(shared.error);
  in_hand_ -= shared.scores.size();
  return std::exchange(shared.scores, {});
}

}  // namespace epiweave
