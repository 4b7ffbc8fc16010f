#include "run/local_chains.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "run/stopping.hpp"
#include "run/streams.hpp"
#include "run/threads.hpp"

namespace epiweave {
namespace {

std::unique_ptr<Chain> saved_chain(const Model& model, const ChainStarts& starts,
                                   const Bytes& state, Random random) {
  std::unique_ptr<Chain> chain = starts.handover.empty() ? model.start(random) : nullptr;
  try {
    if (!chain) return model.start_from(starts.handover, state, random);
    from_bytes(state, *chain);
    return chain;
  } catch (const std::runtime_error& error) {
    fail_input("the checkpoint does not fit this version's sampler: {}", error.what());
  }
}

}  // namespace

std::optional<Draw> step_chain(Chain& chain, std::size_t& steps, const FitPlan& plan,
                               std::size_t width) {
  chain.step({steps, plan.warmup});
  if (!plan.keeps(++steps)) return std::nullopt;
  Draw draw = chain.draw();
  if (draw.values.size() != width) throw std::logic_error("a draw does not fit the model's layout");
  return draw;
}

LocalChains::LocalChains(const Model& model, const FitPlan& plan, std::size_t first,
                         std::size_t ranks, std::size_t threads, const ChainStarts& starts)
    : model_(model),
      plan_(plan),
      first_(first),
      ranks_(ranks),
      threads_(threads),
      chains_((plan.chains + ranks - 1 - first) / ranks),
      steps_(chains_.size()) {
  start(starts);
}

void LocalChains::start(const ChainStarts& starts) {
  for_each_chain([&](std::size_t k) {
    chains_[k].reset();
    const std::size_t number = first_ + k * ranks_;
    const Random random = chain_stream(plan_.seed, number);
    chains_[k] = starts.saved.empty()
                     ? model_.start(random)
                     : saved_chain(model_, starts, starts.saved.at(k).state, random);
    if (number >= kRecordingChains) chains_[k]->keep_no_record();
    steps_[k] = starts.saved.empty() ? 0 : starts.saved[k].steps;
  });
}

void LocalChains::for_each_chain(const std::function<void(std::size_t)>& work) const {
  with_threads(threads_, [&] { for_each_isolated(chains_.size(), work); });
}

std::size_t LocalChains::least_steps() const {
  return steps_.empty() ? SIZE_MAX : std::ranges::min(steps_);
}

void LocalChains::obey(const ChainOrder& order) {
  if (order.check != order_.check || order.warmup != plan_.warmup) at_check_.reset();
  order_ = order;
  if (order.warmup == plan_.warmup) return;
  plan_.warmup = order.warmup;
  start({});
}

RankReport LocalChains::states() const {
  RankReport report{plan_.warmup, 0, std::vector<ChainReport>(chains_.size()),
                    std::vector<SamplerReport>(chains_.size())};
  for_each_chain([&](std::size_t k) {
    report.chains[k] = {steps_[k], {}, chains_[k]->tallies(), to_bytes(*chains_[k])};
    report.samplers[k] = chains_[k]->report();
  });
  return report;
}

RankReport LocalChains::save() {
  RankReport report = at_check_ ? *at_check_ : states();
  report.save = saved_ = order_.save;
  return report;
}

RankReport LocalChains::advance(double seconds, const std::function<bool()>& pause) {
  const std::size_t least = least_steps(), width = model_.layout().width();
  if (least >= order_.check && !at_check_) at_check_ = states();
  const double affordable =
      stride_ == 0 ? 1 : std::min(seconds / step_seconds_, 8.0 * static_cast<double>(stride_));
  std::size_t goal =
      std::min(order_.goal, least + static_cast<std::size_t>(std::max(1.0, affordable)));
  goal = std::min(goal, least < plan_.warmup ? plan_.warmup : least + order_.stride);
  if (least < order_.check) goal = std::min(goal, order_.check);

  const double begun = elapsed_seconds();
  RankReport report{plan_.warmup, 0, std::vector<ChainReport>(chains_.size())};
  for_each_chain([&](std::size_t k) {
    ChainReport& mine = report.chains[k];
    std::size_t steps = steps_[k];
    while (steps < goal && !pause()) {
      if (chains_[k]->retune({steps, plan_.warmup})) continue;
      std::optional<Draw> draw = step_chain(*chains_[k], steps, plan_, width);
      if (draw) mine.draws.push_back(std::move(*draw));
    }
    mine.steps = steps_[k] = steps;
  });
  stride_ = std::max<std::size_t>(1, least_steps() - least);
  report.step_seconds = step_seconds_ = (elapsed_seconds() - begun) / static_cast<double>(stride_);
  return report;
}

}  // namespace epiweave
