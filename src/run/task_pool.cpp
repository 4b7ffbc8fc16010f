#include "run/task_pool.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "run/worker.hpp"

namespace epiweave {
namespace {

// How long a main thread sleeps when a message is due, and when none is.
constexpr std::chrono::microseconds kShortNap(2'000);
constexpr std::chrono::microseconds kLongNap(20'000);

/// From rank 0 to all others, first.
struct TaskBriefing {
  Bytes setup;
  std::size_t threads = 0;  ///< As in Limits.

  std::size_t threads_on(NodeShare node) const { return threads > 0 ? threads : node.cores; }
  void archive(Archive& archive) { archive(setup, threads); }
};

/// From a rank to rank 0, which answers with up to `wanted` tasks.
struct TaskRequest {
  std::vector<Bytes> outcomes;
  std::size_t wanted = 0;

  void archive(Archive& archive) { archive(outcomes, wanted); }
};

class TaskRun {
 public:
  TaskRun(World& world, const TaskList& list, const Limits& limits, Progress& progress)
      : world_(world),
        list_(list),
        limits_(limits),
        progress_(progress),
        timer_(limits.checkpoint_interval) {}

  bool run(const Catalogue& catalogue) {
    TaskBriefing briefing{list_.setup, limits_.threads};
    const std::size_t count = briefing.threads_on(world_.node());
    if (finish_by(
            pause_time(),
            [check = list_.check, node = world_.node(), count] { check(node, count); },
            [&] { progress_.update(list_.check_status(), 0, NAN); })) {
      brief_workers(world_, list_.subject, to_bytes(briefing));
      TaskThreads threads(list_.make_work(catalogue, list_.setup), count);
      share_out(threads);
    } else {
      save();
    }
    if (done_ == 0 && !finished() && !stop_signalled()) {
      progress_.warn(fmt::format("no {} finished within --max-time, and only whole ones are saved.",
                                 list_.noun));
    }
    return finished();
  }

 private:
  void share_out(TaskThreads& threads) {
    try {
      while (!finished() && !stop_signalled() && elapsed_seconds() < pause_time()) {
        for (const std::size_t task : next_tasks(threads.idle())) threads.add(task);
        // Once all tasks are out, nobody waits for an answer.
        const bool awaited = world_.size() > 1 && next_ < list_.tasks.size();
        record(threads.take(awaited ? kShortNap : kLongNap));
        answer_ranks();
        show_progress();
        if (done_ > saved_ && !finished() && elapsed_seconds() >= timer_.next()) save();
      }
    } catch (const InputError&) {
      if (done_ > saved_) save();
      throw;
    }
    for (int rank = 1; rank < world_.size(); ++rank) world_.send(rank, Message::Subject::kEnd);
    save();
  }

  bool finished() const { return done_ == list_.tasks.size(); }

  /// Leaves time for a checkpoint and the summary.
  double pause_time() const {
    return limits_.deadline - std::min(limits_.deadline / 20, 10.0) - 3 * timer_.cost();
  }

  std::vector<std::size_t> next_tasks(std::size_t wanted) {
    std::vector<std::size_t> given;
    while (given.size() < wanted && next_ < list_.tasks.size())
      given.push_back(list_.tasks[next_++]);
    return given;
  }

  void answer_ranks() {
    // Bounded, so that busy ranks cannot keep this one from its checkpoints.
    for (int answered = 0; answered < world_.size(); ++answered) {
      const std::optional<Message> message = world_.poll();
      if (!message) return;
      rethrow_failure(*message);
      if (message->subject == Message::Subject::kEnd) return signal_stop();
      TaskRequest request;
      from_bytes(message->body, request);
      std::vector<std::size_t> given = next_tasks(request.wanted);
      if (!given.empty()) world_.send(message->from, Message::Subject::kWork, to_bytes(given));
      record(request.outcomes);
    }
  }

  void record(const std::vector<Bytes>& outcomes) {
    done_ += outcomes.size();
    for (const Bytes& outcome : outcomes) list_.record(outcome);
  }

  void show_progress() {
    const auto left = static_cast<double>(list_.tasks.size() - done_);
    const std::size_t have = list_.done_before + done_;
    const std::size_t planned = list_.done_before + list_.tasks.size();
    progress_.update(fmt::format("{} of {} {}s", have, planned, list_.noun),
                     static_cast<double>(have) / static_cast<double>(planned),
                     left * (elapsed_seconds() - start_) / static_cast<double>(done_));
  }

  void save() {
    saved_ = done_;
    timer_.save([&] { list_.save(elapsed_seconds() - start_, finished()); });
  }

  World& world_;
  const TaskList& list_;
  const Limits& limits_;
  Progress& progress_;
  CheckpointTimer timer_;
  std::size_t next_ = 0;
  std::size_t done_ = 0;
  std::size_t saved_ = 0;
  double start_ = elapsed_seconds();
};

}  // namespace

bool run_tasks(World& world, const Catalogue& catalogue, const TaskList& list, const Limits& limits,
               Progress& progress) {
  return TaskRun(world, list, limits, progress).run(catalogue);
}

Message serve_tasks(World& world, const Catalogue& catalogue, WorkMaker make_work) {
  Bytes bytes;
  world.broadcast(bytes);
  TaskBriefing briefing;
  from_bytes(bytes, briefing);
  TaskThreads threads(make_work(catalogue, briefing.setup), briefing.threads_on(world.node()));
  TaskRequest request{{}, threads.idle()};
  while (!stop_signalled()) {
    if (request.wanted > 0) world.send(0, Message::Subject::kWork, to_bytes(request));
    while (std::optional<Message> message = world.poll(0)) {
      if (message->subject != Message::Subject::kWork) return std::move(*message);
      std::vector<std::size_t> tasks;
      from_bytes(message->body, tasks);
      for (const std::size_t task : tasks) threads.add(task);
    }
    request.outcomes = threads.take(threads.idle() == 0 ? kLongNap : kShortNap / 2);
    request.wanted = request.outcomes.size();
  }
  if (request.wanted > 0) world.send(0, Message::Subject::kWork, to_bytes(request));
  world.send(0, Message::Subject::kEnd);
  return world.receive(0);
}

}  // namespace epiweave
