#include "run/replicate_crew.hpp"

#include <utility>

#include "run/threads.hpp"

namespace epiweave {

ReplicateCrew::ReplicateCrew(const StudySetup& setup, const FamilyFinder& find_family,
                             std::size_t cores) {
  try {
    while (threads_.size() < (setup.threads > 0 ? setup.threads : cores)) {
      threads_.emplace_back([&] { with_threads(1, [&] { work(setup, find_family); }); });
    }
  } catch (...) {
    stop();
    throw;
  }
}

ReplicateCrew::~ReplicateCrew() {
  stop();
}

void ReplicateCrew::stop() {
  {
    const std::lock_guard lock(mutex_);
    cancelled_ = true;
  }
  has_task_.notify_all();
  for (std::thread& thread : threads_) thread.join();
}

void ReplicateCrew::add(ReplicateTask task) {
  const std::lock_guard lock(mutex_);
  tasks_.push_back(task);
  ++in_hand_;
  has_task_.notify_one();
}

std::vector<ReplicateScore> ReplicateCrew::take(std::chrono::microseconds patience) {
  std::unique_lock lock(mutex_);
  has_score_.wait_for(lock, patience, [&] { return !scores_.empty() || error_; });
  if (error_ && scores_.empty()) std::rethrow_exception(error_);
  in_hand_ -= scores_.size();
  return std::exchange(scores_, {});
}

void ReplicateCrew::work(const StudySetup& setup, const FamilyFinder& find_family) {
  std::unique_lock lock(mutex_);
  while (true) {
    has_task_.wait(lock, [&] { return !tasks_.empty() || cancelled_; });
    if (cancelled_) return;
    const ReplicateTask task = tasks_.front();
    tasks_.pop_front();
    lock.unlock();
    std::optional<ReplicateScore> score;
    std::exception_ptr error;
    try {
      score = run_replicate(setup.cells.at(task.cell), find_family, setup.seed, task, cancelled_);
    } catch (...) {
      error = std::current_exception();
    }
    lock.lock();
    if (score) scores_.push_back(std::move(*score));
    if (error) error_ = error;
    has_score_.notify_one();
  }
}

}  // namespace epiweave
