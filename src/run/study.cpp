#include "run/study.hpp"

#include "base/error.hpp"
#include "run/machine.hpp"
#include "run/plan.hpp"
#include "run/task_pool.hpp"

namespace epiweave {
namespace {

/// What every rank needs for a study.
struct StudySetup {
  std::vector<StudyCell> cells;
  std::uint64_t seed = 0;

  void archive(Archive& archive) { archive(cells, seed); }
};

/// Binds a model for every cell, so that a bad option is an error now and not a failed replicate.
void try_cells(NodeShare node, std::size_t threads, const Catalogue& catalogue,
               const StudySetup& setup, std::atomic<std::size_t>& redrawn) {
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

/// Tasks are numbered by replicate, and within it by cell.
TaskWork replicate_work(const Catalogue& catalogue, const Bytes& described) {
  const auto setup = std::make_shared<StudySetup>();
  from_bytes(described, *setup);
  return [setup, &catalogue](std::size_t number, const std::atomic<bool>& cancelled) {
    const ReplicateTask task{number / setup->cells.size(), number % setup->cells.size()};
    auto score = run_replicate(setup->cells[task.cell], catalogue, setup->seed, task, cancelled);
    return score ? std::optional(to_bytes(*score)) : std::nullopt;
  };
}

}  // namespace

bool run_study(World& world, const Catalogue& catalogue, Study& study,
               const std::vector<ReplicateTask>& tasks, const Limits& limits, const OutputFile& out,
               Progress& progress) {
  StudySetup setup{study.cells, study.provenance.seed};
  const auto redrawn = std::make_shared<std::atomic<std::size_t>>(0);
  TaskList list{.subject = Message::Subject::kStudy,
                .setup = to_bytes(setup),
                .make_work = replicate_work,
                .noun = "replicate",
                .done_before = study.record.scores.size()};
  for (const ReplicateTask& task : tasks)
    list.tasks.push_back(task.number * study.cells.size() + task.cell);
  list.check = [setup, redrawn, &catalogue](NodeShare node, std::size_t threads) {
    try_cells(node, threads, catalogue, setup, *redrawn);
  };
  list.check_status = [&] {
    return fmt::format("first replicate: {} data sets redrawn", redrawn->load());
  };
  list.record = [&](const Bytes& outcome) {
    from_bytes(outcome, study.record.scores.emplace_back());
  };
  list.save = [&, earlier = study.record.seconds](double seconds, bool finished) {
    study.record.seconds = earlier + seconds;
    study.provenance.finished = finished;
    study.write(out);
  };
  return run_tasks(world, catalogue, list, limits, progress);
}

Message serve_replicates(World& world, const Catalogue& catalogue) {
  return serve_tasks(world, catalogue, replicate_work);
}

}  // namespace epiweave
