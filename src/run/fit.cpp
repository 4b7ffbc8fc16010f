#include "run/fit.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "run/chain_pool.hpp"
#include "run/machine.hpp"
#include "run/sampler_group.hpp"
#include "run/streams.hpp"
#include "run/threads.hpp"
#include "store/writer.hpp"

namespace epiweave {
namespace {

/// Long enough that messages cost nothing, and short enough for a lively progress bar.
constexpr double kRoundSeconds = 1;

/// Of the draws that rank 0 holds at once.
std::size_t block_bytes(std::size_t chains) {
  return std::max(std::size_t{16} << 20, chains << 18);
}

/// Null if no draws are to be kept.
std::shared_ptr<FitWriter> make_writer(const FitOutput& out, const FitJob& job) {
  if (out.file != nullptr)
    return std::make_shared<FitWriter>(*out.file, job.model->layout(), job.plan.chains);
  if (out.image)
    return std::make_shared<FitWriter>(out.image, job.model->layout(), job.plan.chains);
  return nullptr;
}

/// Chains advance in rounds, to a common number of steps. If a round is cut short they stand at
/// different steps, and the draws of those ahead wait in `chains_`, and in checkpoints, until all
/// have caught up. So the clock sizes the rounds, yet the file never depends on it.
class FitRun {
 public:
  FitRun(World& world, const FitJob& job, const FitOutput& out, Progress& progress)
      : world_(world),
        job_(job),
        plan_(job.plan),
        out_(out),
        progress_(progress),
        writer_(make_writer(out, job)),
        stop_(job.limits.interrupted),
        monitor_(plan_.goal ? job.model->layout() : Layout{}, plan_.chains),
        timer_(job.limits.checkpoint_interval),
        chains_(plan_.chains),
        expected_draws_(plan_.next_check(0)) {
    record_.warmup = plan_.warmup;
    record_.thin = plan_.thin;
    record_.ranks = world.size();
    record_.threads = job.limits.threads > 0 ? job.limits.threads : world.node().cores;
  }

  /// Copying the draws through the reader checks every checksum before anything is replaced.
  void take_over(const Result& earlier) {
    const std::vector<Bytes> states = earlier.chain_states();
    for (std::size_t chain = 0; chain < plan_.chains; ++chain) {
      from_bytes(states.at(chain), chains_[chain]);
    }
    for (std::size_t first = 0; first < earlier.draws(); first = kept_) {
      const std::size_t rows = std::min(first == 0 ? 1 : block_rows_, earlier.draws() - first);
      std::vector<std::vector<Draw>> block(plan_.chains);
      for (std::size_t chain = 0; chain < plan_.chains; ++chain) {
        for (std::size_t k = 0; k < rows; ++k)
          block[chain].push_back(earlier.read(chain, first + k));
      }
      store(block);
    }
    record_.steps = earlier.record().steps;
    record_.warmup_seconds = earlier.record().warmup_seconds;
    record_.sampling_seconds = earlier.record().sampling_seconds;
    resumed_ = true;
    retunings_ = retunings_in(earlier.tree());
    if (earlier.draws() >= FitPlan::kFewestChecked && falls_short()) {
      progress_.note(fmt::format("So far {}. The target will take about {} draws a chain.",
                                 shortfall_, expected_draws_));
    }
  }

  bool run() {
    const double earliest_pause = elapsed_seconds() + job_.limits.deadline / 10;
    ChainPool pool(world_, *job_.model, job_.provenance.options, job_.data, plan_,
                   job_.limits.threads, resumed_ ? chains_ : std::vector<ChainReport>{});
    bool finished = complete();
    for (bool first = true; !finished && !stop_(); first = false) {
      const double left = std::max(pause_time(), earliest_pause) - elapsed_seconds();
      if (left <= 0 && !first) break;
      advance(pool, first ? HUGE_VAL : left);
      finished = complete();
      count_time();
      show_progress();
      if (out_.file != nullptr && !finished && elapsed_seconds() >= timer_.next())
        checkpoint(pool, false);
    }
    if (!writer_) {
      pool.release();
      return finished;
    }
    checkpoint(pool, finished);
    pool.release();
    const bool derived = kept_ == 0 || (!stop_() && derive(finished));
    if (!derived) {
      progress_.note("No time was left to derive fitted values. Readers of the file will do that.");
    }
    return finished && (derived || !stop_());
  }

 private:
  /// Leaves time for the step in hand, two checkpoints, the derived groups and the summary.
  double pause_time() const {
    const double deadline = job_.limits.deadline;
    return deadline - std::min(deadline / 10, 120.0) - 2 * timer_.cost() - step_seconds_;
  }

  void advance(ChainPool& pool, double seconds_left) {
    const double start = elapsed_seconds();
    const double seconds =
        std::min({kRoundSeconds, seconds_left, job_.limits.checkpoint_interval.value_or(HUGE_VAL)});
    const double affordable = std::min(seconds / step_seconds_, 8.0 * static_cast<double>(stride_));
    stride_ = static_cast<std::size_t>(std::max(1.0, affordable));
    const std::size_t done = record_.steps;
    const std::size_t goal = done < plan_.warmup
                                 ? std::min(done + stride_, plan_.warmup)
                                 : std::min({done + stride_, plan_.steps_for(kept_ + block_rows_),
                                             plan_.steps_for(plan_.next_check(kept_ + 1))});
    collect(pool.carry_out({goal, std::min(3 * kRoundSeconds, seconds_left), false}, stop_));
    const double took = elapsed_seconds() - start;
    stride_ = std::max<std::size_t>(1, std::min(goal, record_.steps) - done);
    step_seconds_ = took / static_cast<double>(stride_);
    warming_ = done < plan_.warmup;
  }

  void collect(std::vector<ChainReport> reports) {
    record_.steps = SIZE_MAX;
    for (std::size_t chain = 0; chain < plan_.chains; ++chain) {
      std::vector<Draw> waiting = std::move(chains_[chain].draws);
      std::ranges::move(reports[chain].draws, std::back_inserter(waiting));
      chains_[chain] = std::move(reports[chain]);
      chains_[chain].draws = std::move(waiting);
      record_.steps = std::min(record_.steps, chains_[chain].steps);
    }
    // No order reaches past a check, so neither do the draws that all chains have.
    std::size_t rows = SIZE_MAX;
    for (const ChainReport& chain : chains_) rows = std::min(rows, chain.draws.size());
    if (rows == 0) return;
    std::vector<std::vector<Draw>> block;
    for (ChainReport& chain : chains_) {
      const auto end = chain.draws.begin() + static_cast<std::ptrdiff_t>(rows);
      block.emplace_back(std::make_move_iterator(chain.draws.begin()),
                         std::make_move_iterator(end));
      chain.draws.erase(chain.draws.begin(), end);
    }
    store(block);
  }

  void store(const std::vector<std::vector<Draw>>& block) {
    if (writer_) writer_->append(block);
    std::size_t row_bytes = 0;
    for (std::size_t chain = 0; chain < plan_.chains; ++chain) {
      for (std::size_t k = 0; k < block[chain].size(); ++k) {
        monitor_.add(chain, block[chain][k]);
        if (out_.sink) out_.sink(chain, kept_ + k, block[chain][k]);
      }
      const Draw& last = block[chain].back();
      row_bytes += sizeof last + 8 * last.values.size() + 4 * last.members.size();
    }
    kept_ += block[0].size();
    block_rows_ = std::max<std::size_t>(1, block_bytes(plan_.chains) / row_bytes);
  }

  bool complete() {
    const std::size_t kept = kept_;
    if (kept != plan_.next_check(kept) || kept == checked_) return false;
    checked_ = kept;
    if (!falls_short()) return true;
    if (kept < plan_.draws) return false;
    progress_.warn(fmt::format("the target was NOT reached within --max-draws {}: {}.", plan_.draws,
                               shortfall_));
    return true;
  }

  /// Of the goal, if there is one. If so, it estimates how many draws the goal will take.
  bool falls_short() {
    if (!plan_.goal || monitor_.meets(*plan_.goal)) return false;
    monitor_.survey(*plan_.goal);
    const Mixing& worst = monitor_.laggard_mixing();
    shortfall_ = fmt::format("{} has ESS {:.0f}, R-hat {:.3f}", monitor_.laggard(), worst.ess_bulk,
                             worst.rhat);
    const double needed = static_cast<double>(kept_) * lengthening(worst, *plan_.goal);
    expected_draws_ = static_cast<std::size_t>(std::fmin(needed, static_cast<double>(plan_.draws)));
    return true;
  }

  void count_time() {
    const double now = elapsed_seconds();
    (warming_ ? record_.warmup_seconds : record_.sampling_seconds) += now - counted_until_;
    counted_until_ = now;
  }

  void show_progress() {
    const std::size_t kept = kept_;
    const auto done = static_cast<double>(record_.steps);
    const auto all =
        static_cast<double>(plan_.steps_for(std::max(expected_draws_, plan_.next_check(kept + 1))));
    std::string status = fmt::format("draw {}", kept);
    if (!plan_.goal) status += fmt::format(" of {}", plan_.draws);
    if (!shortfall_.empty()) status += " (" + shortfall_ + ")";
    if (warming_) status = fmt::format("warm-up step {} of {}", record_.steps, plan_.warmup);
    progress_.update(status, done / all, (all - done) * step_seconds_);
  }

  void checkpoint(ChainPool& pool, bool finished) {
    timer_.save([&] {
      collect(pool.carry_out({0, 0, true}, stop_));
      sampler_ = sampler_group(pool.samplers());
      publish(finished, {});
    });
    if (const double retunings = retunings_in(sampler_); retunings > retunings_) {
      retunings_ = retunings;
      progress_.note(
          "The saved tuning does not fit this version's sampler. Chains go on from their positions "
          "and tune again; the stored draws are kept.");
    }
  }

  void publish(bool finished, Tree derived) {
    derived.merge(sampler_);
    Provenance provenance = job_.provenance;
    provenance.finished = finished;
    std::vector<Bytes> states;
    record_.tallies.clear();
    for (ChainReport& chain : chains_) {
      states.push_back(to_bytes(chain));
      record_.tallies.push_back(chain.tallies);
    }
    writer_->publish(provenance, record_, job_.data, derived, std::move(states));
  }

  /// The checkpoint is safe by now, so this may be given up. The work holds on to the writer
  /// because HDF5 may not be called from two threads, even to close a file.
  bool derive(bool finished) {
    progress_.clear();
    const auto derived = std::make_shared<Tree>();
    const auto work = [derived, model = job_.model, writer = writer_, seed = plan_.seed,
                       threads = record_.threads] {
      with_threads(threads,
                   [&] { *derived = model->derive(writer->result(), derive_stream(seed)); });
    };
    if (!finish_by(job_.limits.deadline - 2 * timer_.cost(), work)) return false;
    record_.derived = true;
    publish(finished, std::move(*derived));
    return true;
  }

  World& world_;
  const FitJob& job_;
  const FitPlan& plan_;
  const FitOutput& out_;
  Progress& progress_;
  std::shared_ptr<FitWriter> writer_;
  StopRequest stop_;
  Monitor monitor_;
  CheckpointTimer timer_;
  FitRecord record_;
  std::vector<ChainReport> chains_;
  bool resumed_ = false;
  std::size_t kept_ = 0;  ///< Draws per chain.
  Tree sampler_;
  double retunings_ = 0;

  std::size_t stride_ = 1;  ///< Steps in the last round.
  double step_seconds_ = kRoundSeconds;
  std::size_t block_rows_ = 1;
  std::size_t checked_ = 0;
  bool warming_ = false;
  double counted_until_ = elapsed_seconds();
  std::size_t expected_draws_;
  std::string shortfall_;
};

void check_fit_memory(const World& world, const FitJob& job) {
  const FitPlan& plan = job.plan;
  const Layout& layout = job.model->layout();
  const std::size_t local = (plan.chains + world.size() - 1) / world.size();
  // The summary holds every monitored trace, and works on one at a time in about 12 copies.
  const double traces = 8.0 * static_cast<double>(plan.chains * plan.next_check(0)) *
                        static_cast<double>(layout.monitored().size() + 12);
  const auto ranks = static_cast<double>(world.node().ranks);
  const double on_rank_zero = traces + 2.0 * static_cast<double>(block_bytes(plan.chains));
  require_memory(job.model->bytes_per_chain() * static_cast<double>(local) + on_rank_zero / ranks,
                 world.node().ranks,
                 "Ask for fewer --chains or --draws (--thin runs longer in the same memory), or "
                 "spread the ranks over more nodes.");
}

}  // namespace

bool run_fit(World& world, const FitJob& job, const FitOutput& out, std::unique_ptr<Result> earlier,
             Progress& progress) {
  check_fit_memory(world, job);
  FitRun run(world, job, out, progress);
  if (earlier) run.take_over(*earlier);
  earlier.reset();
  return run.run();
}

}  // namespace epiweave
