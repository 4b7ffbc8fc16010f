#include "models/two_component/sampler/tempered_chain.hpp"

#include <fmt/core.h>

#include <cmath>

#include "models/two_component/likelihood/parallel.hpp"
#include "models/two_component/sampler/moves.hpp"

namespace epiweave::two_component {

TemperedChain::TemperedChain(const Spec& spec, Random random) : random_(random) {
  const double lowest = spec.lowest_power.value_or(std::min(melting_power(spec), 0.3));
  for (std::size_t k = 0; k < spec.temperatures; ++k) {
    const double power =
        std::pow(lowest, static_cast<double>(k) / static_cast<double>(spec.temperatures - 1));
    Random stream(random_(), k);
    State start = dispersed_state(spec, stream);
    rungs_.push_back(
        std::make_unique<TwoComponentChain>(spec, std::move(start), schedule(spec), stream, power));
    if (k > 0) exchanges_.push_back({fmt::format("exchange_{}", k)});
  }
}

void TemperedChain::step(const Stage& stage) {
  for_each_task(rungs_.size(), true, [&](std::size_t k) { rungs_[k]->step(stage); });
  for (std::size_t k = stage.step % 2; k + 1 < rungs_.size(); k += 2) {
    Workspace &cold = rungs_[k]->workspace(), &hot = rungs_[k + 1]->workspace();
    const double high = cold.likelihood.power(), low = hot.likelihood.power();
    const double log_ratio =
        (high - low) * (hot.likelihood.total() / low - cold.likelihood.total() / high);
    if (!tallied(exchanges_[k], stage, random_.accept(log_ratio))) continue;
    std::swap(cold.state, hot.state);
    cold.reset();
    hot.reset();
  }
}

std::vector<MoveTally> TemperedChain::tallies() const {
  std::vector<MoveTally> all = rungs_.front()->tallies();
  all.insert(all.end(), exchanges_.begin(), exchanges_.end());
  return all;
}

void TemperedChain::archive(Archive& archive) {
  archive(random_, exchanges_);
  for (const auto& rung : rungs_) rung->archive(archive);
}

}  // namespace epiweave::two_component
