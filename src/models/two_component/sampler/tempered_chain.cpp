#include "models/two_component/sampler/tempered_chain.hpp"

#include <fmt/format.h>

#include <atomic>
#include <cmath>

#include "models/two_component/likelihood/parallel.hpp"

namespace epiweave::two_component {

TemperedChain::TemperedChain(const Spec& spec, Random random) : random_(random) {
  const double lowest = SamplerPlan(spec).lowest_power;
  for (std::size_t k = 0; k < spec.temperatures; ++k) {
    const double power =
        std::pow(lowest, static_cast<double>(k) / static_cast<double>(spec.temperatures - 1));
    Random stream(random_(), k);
    State start = dispersed_state(spec, stream);
    replicas_.push_back(
        std::make_unique<TwoComponentChain>(spec, std::move(start), schedule(spec), stream, power));
    if (k > 0) exchanges_.push_back({fmt::format("exchange_{}", k)});
  }
}

void TemperedChain::step(const Stage& stage) {
  for_each_task(replicas_.size(), true, [&](std::size_t k) { replicas_[k]->step(stage); });
  for (std::size_t k = stage.step % 2; k + 1 < replicas_.size(); k += 2) {
    Workspace &cold = replicas_[k]->workspace(), &hot = replicas_[k + 1]->workspace();
    const double high = cold.likelihood.power(), low = hot.likelihood.power();
    const double log_ratio =
        (high - low) * (hot.likelihood.total() / low - cold.likelihood.total() / high);
    if (!tallied(exchanges_[k], stage, random_.accept(log_ratio))) continue;
    std::swap(cold.state, hot.state);
    cold.reset();
    hot.reset();
  }
}

bool TemperedChain::retune(const Stage& stage) {
  std::atomic<bool> any = false;
  for_each_task(replicas_.size(), true, [&](std::size_t k) {
    if (replicas_[k]->retune(stage)) any = true;
  });
  return any;
}

SamplerReport TemperedChain::report() const {
  SamplerReport sum = replicas_.front()->report();
  for (std::size_t k = 1; k < replicas_.size(); ++k) {
    const SamplerReport more = replicas_[k]->report();
    for (std::size_t m = 0; m < sum.moves.size(); ++m)
      sum.moves[m].seconds += more.moves[m].seconds;
    sum.retunings = std::max(sum.retunings, more.retunings);
  }
  return sum;
}

std::vector<MoveTally> TemperedChain::tallies() const {
  std::vector<MoveTally> all = replicas_.front()->tallies();
  all.insert(all.end(), exchanges_.begin(), exchanges_.end());
  return all;
}

void TemperedChain::skip_to_replicas(Archive& archive) {
  Random random;
  std::vector<MoveTally> exchanges;
  archive(random, exchanges);
}

void TemperedChain::inherit(Archive& archive, const Predecessor& before) {
  skip_to_replicas(archive);
  for (const auto& replica : replicas_) replica->checkpoint().inherit(archive, before);
}

void TemperedChain::archive(Archive& archive) {
  archive(random_, exchanges_);
  for (const auto& replica : replicas_) {
    const Checkpoint checkpoint = replica->checkpoint();
    if (!archive.restoring()) {
      checkpoint.save(archive);
    } else if (replica == replicas_.front() || !archive.exhausted()) {
      checkpoint.restore(archive, replica == replicas_.back());
    } else {
      // In format 1, tuning that cannot be read hides the replicas after it.
      checkpoint.work.state = replicas_.front()->state();
      checkpoint.work.reset();
      checkpoint.drop_tuning();
    }
  }
}

}  // namespace epiweave::two_component
