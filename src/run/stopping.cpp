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
  struct sigaction hangup {};
  sigaction(SIGHUP, nullptr, &hangup);
  if (hangup.sa_handler != SIG_IGN) sigaction(SIGHUP, &action, nullptr);
  std::signal(SIGPIPE, SIG_IGN);
}

bool stop_signalled() {
  return first_signal_time >= 0;
}

void signal_stop() {
  if (!stop_signalled()) first_signal_time = elapsed_seconds();
}

bool StopRequest::operator()() {
  constexpr double kSecondsBetweenAsks = 0.02;
  if (ask_ && !asked_to_stop_ && std::this_thread::get_id() == owner_ &&
      elapsed_seconds() >= next_ask_) {
    try {
      asked_to_stop_ = ask_();
    } catch (...) {
      asked_to_stop_ = true;  // The other threads must stop too.
      throw;
    }
    next_ask_ = elapsed_seconds() + kSecondsBetweenAsks;
  }
  return asked_to_stop_ || stop_signalled();
}

double CheckpointTimer::next() const {
  return last_ + interval_.value_or(std::max(std::clamp(last_ / 4, 1.0, 60.0), 50 * cost_));
}

void CheckpointTimer::save(const std::function<void()>& write) {
  const double start = elapsed_seconds();
  write();
  saved(elapsed_seconds() - start);
}

void CheckpointTimer::saved(double seconds) {
  last_ = elapsed_seconds();
  cost_ = seconds;
}

bool finish_by(double deadline, std::function<void()> work,
               const std::function<void()>& meanwhile) {
  const auto late = [&] { return stop_signalled() || elapsed_seconds() >= deadline; };
  if (late()) return false;
  const auto task = std::make_shared<std::packaged_task<void()>>(std::move(work));
  std::future<void> outcome = task->get_future();
  std::thread thread;
  try {
    thread = std::thread([task] { (*task)(); });
  } catch (const std::system_error&) {
    (*task)();  // With no thread to be had, the work cannot be given up.
  }
  while (outcome.wait_for(std::chrono::milliseconds(10)) != std::future_status::ready) {
    if (late()) {
      abandon(thread);
      return false;
    }
    if (meanwhile) meanwhile();
  }
  if (thread.joinable()) thread.join();
  outcome.get();
  return true;
}

void abandon(std::thread& thread) {
  abandoned = true;
  thread.detach();
}

bool work_abandoned() {
  return abandoned;
}

}  // namespace epiweave
