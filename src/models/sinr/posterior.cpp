#include "models/sinr/posterior.hpp"

#include "models/sinr/chain.hpp"

namespace epiweave::sinr {

Posterior::Posterior(const Settings& settings, Houses houses)
    : houses_(std::move(houses)),
      kernel_(Kernel::of(settings)),
      target_{Outbreak(houses_, kernel_), parameter_set(settings), !settings.prior_only},
      noncentred_share_(settings.noncentred),
      layout_(target_.parameters.layout()) {
  Variable times{"infection_time", "case", target_.outbreak.cases(), {}};
  for (std::size_t which = 0; which < times.size; ++which) {
    times.labels.push_back(houses_.places.ids[target_.outbreak.house(which)]);
  }
  layout_.variables.insert(layout_.variables.end(),
                           {Variable::scalar("mean_delay"), Variable::scalar("first_infection"),
                            Variable::scalar("lp", "sample_stats"), times});
}

RunLength Posterior::default_length() const {
  // The data say little about the shape, and the delays follow it slowly.
  if (target_.parameters.is_free(kShape)) return {.warmup = 1500, .draws = 1500, .thin = 10};
  return {.warmup = 600, .draws = 1500, .thin = 3};
}

std::unique_ptr<Chain> Posterior::start(Random random) const {
  return std::make_unique<SinrChain>(*this, random);
}

Draw Posterior::to_draw(const State& state) const {
  Draw draw = target_.parameters.to_draw(state.values);
  const std::vector<double>& infected = state.history.infected();
  const DelayTotals delays = target_.delays(state.history);
  draw.values.insert(draw.values.end(),
                     {delays.sum / delays.count, infected[state.history.index_case()],
                      target_.log_density(state)});
  draw.values.insert(draw.values.end(), infected.begin(), infected.end());
  return draw;
}

State Posterior::from_draw(const Draw& draw) const {
  State state{target_.parameters.from_draw(draw), History(target_.outbreak)};
  state.history.assign(std::span(draw.values).last(target_.outbreak.cases()));
  return state;
}

NamedValues Posterior::scores(const State& state) const {
  NamedValues result = target_.parameters.named(state.values);
  if (!target_.informed) return result;
  const DelayTotals delays = target_.delays(state.history);
  result["mean_delay"] = delays.sum / delays.count;
  result["first_infection"] = state.history.infected()[state.history.index_case()];
  result["log_likelihood"] = target_.log_likelihood(state);
  return result;
}

}  // namespace epiweave::sinr
