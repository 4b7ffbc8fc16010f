#include "run/local_chains.hpp"

#include "base/error.hpp"
#include "run/stopping.hpp"
#include "run/streams.hpp"
#include "run/threads.hpp"

namespace epiweave {
namespace {

void restore_chain(Chain& chain, const Bytes& state) {
  try {
    from_bytes(state, chain);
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

LocalChains::LocalChains(const Model& model, const FitPlan& plan, std::size_t rank,
                         std::size_t ranks, std::size_t threads,
                         const std::vector<ChainReport>& saved)
    : plan_(plan),
      width_(model.layout().width()),
      threads_(threads),
      chains_((plan.chains + ranks - 1 - rank) / ranks),
      steps_(chains_.size()) {
  with_threads(threads_, [&] {
    for_each_isolated(chains_.size(), [&](std::size_t k) {
      chains_[k] = model.start(chain_stream(plan.seed, rank + k * ranks));
      if (saved.empty()) return;
      restore_chain(*chains_[k], saved.at(k).state);
      steps_[k] = saved[k].steps;
    });
  });
}

RankReport LocalChains::carry_out(const ChainOrder& order, StopRequest& stop) {
  const double deadline = elapsed_seconds() + order.seconds;
  RankReport report{std::vector<ChainReport>(chains_.size())};
  if (order.save) report.samplers.resize(chains_.size());
  with_threads(threads_, [&] {
    for_each_isolated(chains_.size(), [&](std::size_t k) {
      ChainReport& mine = report.chains[k];
      std::size_t steps = steps_[k];
      while (steps < order.goal && !stop() && elapsed_seconds() < deadline) {
        if (chains_[k]->retune({steps, plan_.warmup})) continue;
        std::optional<Draw> draw = step_chain(*chains_[k], steps, plan_, width_);
        if (draw) mine.draws.push_back(std::move(*draw));
      }
      mine.steps = steps_[k] = steps;
      if (!order.save) return;
      report.samplers[k] = chains_[k]->report();
      mine.tallies = chains_[k]->tallies();
      mine.state = to_bytes(*chains_[k]);
    });
  });
  report.signalled = stop_signalled();
  return report;
}

}  // namespace epiweave
