#include "run/study.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "run/machine.hpp"
#include "run/plan.hpp"
#include "run/replicate_crew.hpp"

namespace epiweave {
namespace {

// How long a main thread sleeps when a message is due, and when none is.
constexpr std::chrono::microseconds kShortNap(2'000);
constexpr std::chrono::microseconds kLongNap(20'000);

/// From a rank to rank 0, which answers with up to `wanted` tasks.
struct TaskRequest {
  std::vector<ReplicateScore> scores;
  std::size_t wanted = 0;

  void archive(Archive& archive) { archive(scores, wanted); }
};

/// Binds a model for every cell, so that a bad option is an error now and not a failed replicate.
void try_cells(NodeShare node, const Catalogue& catalogue, const StudySetup& setup,
               std::atomic<std::size_t>& redrawn) {
  for (const StudyCell& cell : setup.cells) {
    try {
      const Replicate replicate = draw_replicate(cell, catalogue, setup.seed, 0, [&] {
        ++redrawn;
        return true;
      });
      const auto model = catalogue.bind(cell.fitted, replicate.simulation.data);
      const FitPlan plan = FitPlan::of(catalogue.sampling(cell.fitted), model->default_length());
      const double traces =
          16.0 * static_cast<double>(plan.next_check(0) * (model->layout().monitored().size() + 8));
      const std::size_t threads = setup.threads > 0 ? setup.threads : node.cores;
      require_memory(
          (model->bytes_per_chain() + traces) * static_cast<double>(plan.chains * threads),
          node.ranks,
          "Each thread holds one replicate: ask for fewer --threads, --chains or --draws.");
    } catch (const InputError& error) {
      if (cell.label.empty()) throw;
      fail_input("at {}: {}", cell.label, error.what());
    }
  }
}

class StudyRun {
 public:
  StudyRun(World& world, Study& study, const std::vector<ReplicateTask>& tasks,
           const Limits& limits, const OutputFile& out, Progress& progress)
      : world_(world),
        study_(study),
        tasks_(tasks),
        limits_(limits),
        out_(out),
        progress_(progress),
        timer_(limits.checkpoint_interval) {}

  bool run(const Catalogue& catalogue) {
    StudySetup described{study_.cells, study_.provenance.seed, limits_.threads};
    const auto setup = std::make_shared<const StudySetup>(described);
    const auto redrawn = std::make_shared<std::atomic<std::size_t>>(0);
    const auto show = [&] {
      progress_.update(fmt::format("first replicate: {} data sets redrawn", redrawn->load()), 0,
                       NAN);
    };
    if (finish_by(
            pause_time(),
            [=, node = world_.node(), &catalogue] { try_cells(node, catalogue, *setup, *redrawn); },
            show)) {
      brief_workers(world_, Message::Subject::kStudy, to_bytes(described));
      ReplicateCrew crew(setup, catalogue, world_.node().cores);
      share_out(crew);
    } else {
      save();
    }
    if (done_ == 0 && !finished() && !stop_signalled()) {
      progress_.warn("no replicate finished within --max-time, and only whole ones are saved.");
    }
    return finished();
  }

 private:
  void share_out(ReplicateCrew& crew) {
    try {
      while (!finished() && !stop_signalled() && elapsed_seconds() < pause_time()) {
        for (const ReplicateTask& task : next_tasks(crew.idle())) crew.add(task);
        // Once all tasks are out, nobody waits for an answer.
        const bool awaited = world_.size() > 1 && next_ < tasks_.size();
        record(crew.take(awaited ? kShortNap : kLongNap));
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

  bool finished() const { return done_ == tasks_.size(); }

  /// Leaves time for a checkpoint and the summary.
  double pause_time() const {
    return limits_.deadline - std::min(limits_.deadline / 20, 10.0) - 3 * timer_.cost();
  }

  std::vector<ReplicateTask> next_tasks(std::size_t wanted) {
    std::vector<ReplicateTask> given;
    while (given.size() < wanted && next_ < tasks_.size()) given.push_back(tasks_[next_++]);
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
      std::vector<ReplicateTask> given = next_tasks(request.wanted);
      if (!given.empty()) world_.send(message->from, Message::Subject::kWork, to_bytes(given));
      record(std::move(request.scores));
    }
  }

  void record(std::vector<ReplicateScore> scores) {
    done_ += scores.size();
    std::ranges::move(scores, std::back_inserter(study_.record.scores));
  }

  void show_progress() {
    const auto left = static_cast<double>(tasks_.size() - done_);
    const std::size_t have = study_.record.scores.size();
    progress_.update(fmt::format("{} of {} replicates", have, study_.record.planned),
                     static_cast<double>(have) / static_cast<double>(study_.record.planned),
                     left * (elapsed_seconds() - start_) / static_cast<double>(done_));
  }

  void save() {
    study_.record.seconds = earlier_seconds_ + elapsed_seconds() - start_;
    study_.provenance.finished = finished();
    saved_ = done_;
    timer_.save([&] { study_.write(out_); });
  }

  World& world_;
  Study& study_;
  const std::vector<ReplicateTask>& tasks_;
  const Limits& limits_;
  const OutputFile& out_;
  Progress& progress_;
  CheckpointTimer timer_;
  std::size_t next_ = 0;
  std::size_t done_ = 0;
  std::size_t saved_ = 0;
  double start_ = elapsed_seconds();
  double earlier_seconds_ = study_.record.seconds;
};

}  // namespace

bool run_study(World& world, const Catalogue& catalogue, Study& study,
               const std::vector<ReplicateTask>& tasks, const Limits& limits, const OutputFile& out,
               Progress& progress) {
  return StudyRun(world, study, tasks, limits, out, progress).run(catalogue);
}

Message serve_replicates(World& world, const Catalogue& catalogue) {
  Bytes bytes;
  world.broadcast(bytes);
  const auto setup = std::make_shared<StudySetup>();
  from_bytes(bytes, *setup);
  ReplicateCrew crew(setup, catalogue, world.node().cores);
  TaskRequest request{{}, crew.idle()};
  while (!stop_signalled()) {
    if (request.wanted > 0) world.send(0, Message::Subject::kWork, to_bytes(request));
    while (std::optional<Message> message = world.poll(0)) {
      if (message->subject != Message::Subject::kWork) return std::move(*message);
      std::vector<ReplicateTask> tasks;
      from_bytes(message->body, tasks);
      for (const ReplicateTask& task : tasks) crew.add(task);
    }
    request.scores = crew.take(crew.idle() == 0 ? kLongNap : kShortNap / 2);
    request.wanted = request.scores.size();
  }
  if (request.wanted > 0) world.send(0, Message::Subject::kWork, to_bytes(request));
  world.send(0, Message::Subject::kEnd);
  return world.receive(0);
}

}  // namespace epiweave
