#include "run/fit.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <deque>

#include "run/chain_pool.hpp"
#include "run/fit_saver.hpp"
#include "run/machine.hpp"
#include "run/sampler_group.hpp"

namespace epiweave {
namespace {

/// Of the draws that wait on rank 0 to be stored. A rank's share outlasts a slow checkpoint.
std::size_t block_bytes(std::size_t chains, std::size_t ranks) {
  return std::max({std::size_t{16} << 20, chains << 18, ranks << 20});
}

/// Rank 0's part. Chains run at their own pace, and their draws wait here until all have caught up.
/// The stop rule sees those rows in order, and the file takes them later. So the clock decides when
/// things are done, yet the file never depends on it.
class FitRun {
 public:
  FitRun(World& world, const FitJob& job, const FitOutput& out, Progress& progress)
      : world_(world),
        job_(job),
        out_(out),
        progress_(progress),
        saver_(job, out, world.size() > 1),
        stop_(job.limits.interrupted),
        timer_(job.limits.checkpoint_interval) {
    record_.first_warmup = job.plan.warmup;
    record_.thin = job.plan.thin;
    record_.ranks = world.size();
    record_.threads = job.limits.threads > 0 ? job.limits.threads : world.node().cores;
    record_.target_ess = job.plan.goal.value_or(Goal()).ess;
    record_.max_rhat = job.plan.goal.value_or(Goal()).rhat;
    record_.has_target = job.plan.goal.has_value();
    // Draws that were handed out cannot be taken back.
    record_.may_lengthen = job.policy.may_lengthen && job.plan.goal && !out.sink;
    begin(job.plan.warmup);
  }

  /// Copying the draws through the reader checks every checksum before anything is replaced.
  void take_over(const Result& earlier) {
    const FitRecord& before = earlier.record();
    record_.warmup_seconds = before.warmup_seconds;
    record_.sampling_seconds = before.sampling_seconds;
    record_.lengthenings = before.lengthenings;
    // Nor are those of a run that had ended, or that was promised to keep them.
    record_.may_lengthen = record_.may_lengthen && before.may_lengthen;
    begin(before.warmup);
    retunings_ = retunings_in(earlier.tree());
    while (seen_ < earlier.draws()) {
      const std::size_t end = std::min(seen_ + window_, earlier.draws());
      for (std::size_t chain = 0; chain < waiting_.size(); ++chain) {
        for (std::size_t k = seen_; k < end; ++k) waiting_[chain].push_back(earlier.read(chain, k));
      }
      watch(end);
      saver_.append(take_rows(end));
      saver_.wait();
    }
    for (std::size_t chain = 0; chain < waiting_.size(); ++chain) {
      ChainReport& saved = resumed_.saved.emplace_back(earlier.chain_report(chain));
      std::ranges::move(std::exchange(saved.draws, {}), std::back_inserter(waiting_[chain]));
    }
    check_ = rule_->next_check(seen_);
    if (seen_ >= FitPlan::kFewestChecked && rule_->falls_short(seen_)) {
      progress_.note(fmt::format("So far {}. The target will take about {} draws a chain.",
                                 rule_->shortfall(), rule_->expected_draws()));
    }
  }

  bool run() {
    const double earliest_pause = elapsed_seconds() + job_.limits.deadline / 10;
    bool finished = follow_rule();
    pool_.emplace(
        world_, *job_.model, job_.provenance.options, job_.data, plan(), job_.limits.threads,
        resumed_.saved.empty() && record_.lengthenings == 0 ? job_.starts : resumed_, stop_);
    resumed_ = {};
    for (bool first = true; !finished && !postponed_ && !stop_();) {
      const double left = std::max(pause_time(), earliest_pause) - elapsed_seconds();
      if (left <= 0 && !first) break;
      pool_->order(next_order());
      const bool warming = pool_->steps() < plan().warmup;
      const bool news = listen(first ? HUGE_VAL : left);
      count_time(warming);
      if (news) {
        first = false;
        unsaved_ = true;
        finished = follow_rule();
        show_progress(warming);
      }
      if (!finished && !postponed_) keep_saving();
    }
    return wind_up(finished);
  }

 private:
  const FitPlan& plan() const { return rule_->plan(); }

  /// With no draws.
  void begin(std::size_t warmup) {
    FitPlan plan = job_.plan;
    record_.warmup = plan.warmup = warmup;
    StopPolicy policy = job_.policy;
    policy.may_lengthen = record_.may_lengthen;
    rule_.emplace(job_.model->layout(), plan, policy, record_.lengthenings);
    waiting_.assign(plan.chains, {});
    stored_ = seen_ = 0;
    check_ = rule_->next_check(0);
  }

  /// Leaves time for the step in hand, two checkpoints, the derived groups and the summary.
  double pause_time() const {
    const double deadline = job_.limits.deadline;
    return deadline - std::min(deadline / 10, 120.0) - 2 * timer_.cost() - pool_->step_seconds();
  }

  /// Chains may pass the next check while it is being made, but not the one after.
  ChainOrder next_order() const {
    const std::size_t rows =
        std::min({rule_->next_check(check_ + 1), plan().draws, stored_ + window_});
    return {plan().warmup, plan().steps_for(check_), plan().steps_for(rows),
            plan().thin * std::max<std::size_t>(1, window_ / 4), saves_};
  }

  bool listen(double seconds_left) {
    return pool_->listen(job_.limits.checkpoint_interval.value_or(HUGE_VAL), seconds_left,
                         [&](std::size_t chain, std::vector<Draw> draws) {
                           std::ranges::move(draws, std::back_inserter(waiting_[chain]));
                         });
  }

  /// The rows that all chains have made, up to the next check.
  std::size_t rows_to_check() const {
    std::size_t rows = check_;
    for (const auto& draws : waiting_) rows = std::min(rows, stored_ + draws.size());
    return rows;
  }

  /// Shows the rule and the sink the rows before `end` that they have not seen.
  void watch(std::size_t end) {
    if (end <= seen_) return;
    std::size_t row_bytes = 0;
    for (std::size_t chain = 0; chain < waiting_.size(); ++chain) {
      for (std::size_t k = seen_; k < end; ++k) {
        rule_->add(chain, waiting_[chain][k - stored_]);
        if (out_.sink) out_.sink(chain, k, waiting_[chain][k - stored_]);
      }
      const Draw& last = waiting_[chain].back();
      row_bytes += sizeof last + 8 * last.values.size() + 4 * last.members.size();
    }
    seen_ = end;
    window_ = std::max<std::size_t>(2, block_bytes(waiting_.size(), world_.size()) / row_bytes);
  }

  /// Makes every check that the draws have reached. True if the run is over.
  bool follow_rule() {
    using enum Decision::Kind;
    for (watch(rows_to_check()); seen_ == check_; watch(rows_to_check())) {
      const Decision decision = rule_->decide(seen_);
      if (decision.kind == kGiveUp)
        progress_.warn(fmt::format("the target was NOT reached {}.", decision.reason));
      if (decision.kind == kDone || decision.kind == kGiveUp) return true;
      if (decision.kind == kGoOn) {
        check_ = rule_->next_check(seen_ + 1);
      } else if (has_time_for(decision.warmup)) {
        lengthen(decision);
      } else {
        postpone(decision);
        break;
      }
    }
    return false;
  }

  /// Whether a new start would leave any draws to read. A resumed run always makes it, or a series
  /// of short jobs would never get on.
  bool has_time_for(std::size_t warmup) const {
    const auto steps = static_cast<double>(warmup + FitPlan::kFewestChecked * plan().thin);
    return !pool_ || elapsed_seconds() + steps * pool_->step_seconds() < pause_time();
  }

  void postpone(const Decision& decision) {
    progress_.note(fmt::format(
        "After {} draws, {}. --max-time leaves too little for {} warm-up steps, so the run stops "
        "with these draws. Resuming drops them and starts again.",
        seen_, decision.reason, decision.warmup));
    postponed_ = true;
  }

  void lengthen(const Decision& decision) {
    progress_.note(fmt::format(
        "After {} draws, {}. The chains start again, with {} warm-up steps in place of {}.", seen_,
        decision.reason, decision.warmup, plan().warmup));
    record_.warmup_seconds += std::exchange(record_.sampling_seconds, 0);
    ++record_.lengthenings;
    begin(decision.warmup);
    resumed_ = {};
    retunings_ = 0;
    collecting_ = false;
    if (pool_) pool_->order(next_order());
    saver_.start_over();
  }

  DrawBlock take_rows(std::size_t end) {
    DrawBlock block;
    for (std::deque<Draw>& draws : waiting_) {
      const auto last = draws.begin() + static_cast<std::ptrdiff_t>(end - stored_);
      block.emplace_back(std::make_move_iterator(draws.begin()), std::make_move_iterator(last));
      draws.erase(draws.begin(), last);
    }
    stored_ = end;
    return block;
  }

  /// Takes the next step towards the file, if the saver is free. While states are collected, no
  /// draws are stored, since the file may not hold any that a saved chain has yet to make.
  void keep_saving() {
    if (saver_.busy()) return;
    if (collecting_) {
      if (!pool_->saved()) return;
      collecting_ = false;
      publishing_ = true;
      publish(false, false);
      if (saver_.busy()) return;
    }
    if (std::exchange(publishing_, false))
      timer_.saved(pool_->saving_seconds() + saver_.publishing_seconds());
    if (out_.file != nullptr && unsaved_ && elapsed_seconds() >= timer_.next()) {
      ++saves_;
      collecting_ = true;
      unsaved_ = false;
    } else if (2 * (seen_ - stored_) >= window_) {
      saver_.append(take_rows(seen_));
    }
  }

  void publish(bool finished, bool last) {
    FitSnapshot snapshot{record_, finished, last, pool_->take_states(),
                         sampler_group(pool_->samplers())};
    snapshot.record.steps = std::ranges::min(snapshot.chains, {}, &ChainReport::steps).steps;
    if (finished) snapshot.record.may_lengthen = false;
    DrawBlock block = take_rows(std::min(seen_, plan().draws_in(snapshot.record.steps)));
    for (std::size_t chain = 0; chain < waiting_.size(); ++chain) {
      ChainReport& saved = snapshot.chains[chain];
      std::copy_n(waiting_[chain].begin(), plan().draws_in(saved.steps) - stored_,
                  std::back_inserter(saved.draws));
    }
    if (const double retunings = retunings_in(snapshot.sampler); retunings > retunings_) {
      retunings_ = retunings;
      progress_.note(
          "The saved tuning does not fit this version's sampler. Chains go on from their positions "
          "and tune again; the stored draws are kept.");
    }
    saver_.publish(std::move(block), std::move(snapshot));
  }

  bool wind_up(bool finished) {
    ++saves_;
    ChainOrder halt = next_order();
    halt.goal = 0;
    pool_->order(halt);
    while (!pool_->saved()) listen(HUGE_VAL);
    pool_->release();
    watch(rows_to_check());
    if (!saver_.keeps_draws()) return finished;
    publish(finished, true);
    saver_.wait();
    timer_.saved(saver_.publishing_seconds());
    progress_.clear();
    const bool derived =
        saver_.finish(stored_ > 0 && !stop_(), job_.limits.deadline - 2 * timer_.cost()) ||
        stored_ == 0;
    if (!derived) {
      progress_.note("No time was left to derive fitted values. Readers of the file will do that.");
    }
    return finished && (derived || !stop_());
  }

  void count_time(bool warming) {
    const double now = elapsed_seconds();
    (warming ? record_.warmup_seconds : record_.sampling_seconds) += now - counted_until_;
    counted_until_ = now;
  }

  void show_progress(bool warming) {
    const auto done = static_cast<double>(pool_->steps());
    const auto all =
        static_cast<double>(plan().steps_for(std::max(rule_->expected_draws(), check_)));
    std::string status = fmt::format("draw {}", seen_);
    if (!plan().goal) status += fmt::format(" of {}", plan().draws);
    if (!rule_->shortfall().empty()) status += " (" + rule_->shortfall() + ")";
    if (warming) status = fmt::format("warm-up step {} of {}", pool_->steps(), plan().warmup);
    progress_.update(status, done / all, (all - done) * pool_->step_seconds());
  }

  World& world_;
  const FitJob& job_;
  const FitOutput& out_;
  Progress& progress_;
  FitSaver saver_;
  StopRequest stop_;
  CheckpointTimer timer_;
  FitRecord record_;
  std::optional<StopRule> rule_;
  ChainStarts resumed_;
  std::optional<ChainPool> pool_;

  // In draws per chain: stored_ <= seen_ <= check_.
  std::vector<std::deque<Draw>> waiting_;  ///< By chain, from `stored_` on.
  std::size_t stored_ = 0;                 ///< Given to the saver.
  std::size_t seen_ = 0;                   ///< Given to the rule.
  std::size_t check_ = 0;                  ///< Where the rule next decides.
  std::size_t window_ = 4;                 ///< How far beyond `stored_` a chain may go.

  std::size_t saves_ = 0;
  bool unsaved_ = false, collecting_ = false, publishing_ = false;
  bool postponed_ = false;  ///< A longer warm-up is due, but not in this run.
  double retunings_ = 0;
  double counted_until_ = elapsed_seconds();
};

void check_fit_memory(const World& world, const FitJob& job) {
  const FitPlan& plan = job.plan;
  const Layout& layout = job.model->layout();
  const std::size_t local = (plan.chains + world.size() - 1) / world.size();
  // The summary holds every monitored trace, and works on one at a time in about 12 copies.
  const double traces = 8.0 * static_cast<double>(plan.chains * plan.next_check(0)) *
                        static_cast<double>(layout.monitored().size() + 12);
  const auto ranks = static_cast<double>(world.node().ranks);
  const double on_rank_zero =
      traces + 2.0 * static_cast<double>(block_bytes(plan.chains, world.size()));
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
