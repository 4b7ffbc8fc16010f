#include "run/serial_fit.hpp"

#include "run/local_chains.hpp"
#include "run/stop_rule.hpp"
#include "run/streams.hpp"

namespace epiweave {

std::optional<SerialFit> fit_serially(const Model& model, const FitPlan& plan, bool watches_edges,
                                      const std::atomic<bool>& cancelled,
                                      const std::function<void(std::size_t chain, Draw)>& keep) {
  const std::size_t width = model.layout().width();
  std::vector<std::size_t> steps(plan.chains);
  FitPlan judged = plan;
  judged.goal = plan.goal.value_or(Goal{kReplicateEss, kReplicateRhat});
  StopRule rule(model.layout(), judged, {.watches_edges = watches_edges}, 0);
  SerialFit fit;
  for (std::size_t c = 0; c < plan.chains; ++c)
    fit.chains.push_back(model.start(chain_stream(plan.seed, c)));
  while (!fit.converged && fit.draws < plan.draws) {
    fit.draws = plan.next_check(fit.draws + 1);
    for (std::size_t c = 0; c < plan.chains; ++c) {
      while (steps[c] < plan.steps_for(fit.draws)) {
        if (cancelled) return std::nullopt;
        std::optional<Draw> draw = step_chain(*fit.chains[c], steps[c], plan, width);
        if (!draw) continue;
        rule.add(c, *draw);
        keep(c, std::move(*draw));
      }
    }
    fit.converged = !rule.falls_short(fit.draws);
  }
  return fit;
}

}  // namespace epiweave
