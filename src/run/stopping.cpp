#include "run/stopping.hpp"

#include <algorithm>
#include <atomic>
#include <chrono>
#include <csignal>
#include <future>
#include <thread>

namespace epiweave {
namespace {

const auto kProcessStart = std::chrono::steady_clock::now();
// A signal handler can reach nothing but globals.
std::atomic<double> first_signal_time = -1;
std::atomic<bool> abandoned = false;

void on_stop_signal(int number) {
  if (number == SIGINT && stop_signalled() && elapsed_seconds() > first_signal_time + 1) {
    std::signal(SIGINT, SIG_DFL);
    std::raise(SIGINT);
  }
  signal_stop();
}

}  // namespace

double elapsed_seconds() {
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - kProcessStart).count();
}

void catch_stop_signals() {
  struct sigaction action {};
  action.sa_handler = on_stop_signal;
  action.sa_flags = SA_RESTART;
  for (const int number : {SIGTERM, SIGINT, SIGUSR1, SIGUSR2}) sigaction(number, &action, nullptr);
}

bool stop_signalled() {
  return first_signal_time >= 0;
}

void signal_stop() {
  if (!stop_signalled()) first_signal_time = elapsed_seconds();
}

double CheckpointTimer::next() const {
  return last_ + interval_.value_or(std::max(std::clamp(last_ / 4, 1.0, 60.0), 50 * cost_));
}

void CheckpointTimer::save(const std::function<void()>& write) {
  const double start = elapsed_seconds();
  write();
  last_ = elapsed_seconds();
  cost_ = last_ - start;
}

bool finish_by(double deadline, std::function<void()> work) {
  const auto late = [&] { return stop_signalled() || elapsed_seconds() >= deadline; };
  if (late()) return false;
  std::packaged_task<void()> task(std::move(work));
  std::future<void> outcome = task.get_future();
  std::thread thread(std::move(task));
  while (outcome.wait_for(std::chrono::milliseconds(10)) != std::future_status::ready) {
    if (late()) {
      abandoned = true;
      thread.detach();
      return false;
    }
  }
  thread.join();
  outcome.get();
  return true;
}

bool work_abandoned() {
  return abandoned;
}

}  // namespace epiweave
