#include "models/outbreak/process.hpp"

#include <memory>

#include "base/error.hpp"
#include "models/outbreak/branching.hpp"
#include "models/outbreak/network_sir.hpp"

namespace epiweave {

OutbreakProcess branching_process(const BranchingSettings& settings) {
  const bool dispersed = settings.dispersion.has_value();
  if (settings.offspring && (settings.offspring == CountFamily::kNegbin) != dispersed) {
    reject_setting("offspring",
                   dispersed ? "poisson has no --dispersion" : "negbin needs --dispersion");
  }
  const BranchingProcess branching{
      .r0 = settings.r0,
      .overdispersion = settings.dispersion ? 1 / *settings.dispersion : 0,
      .initial = static_cast<double>(settings.initial),
      .max_size = settings.max_size,
      .generations = settings.generations};
  return {
      [=](Random& random) { return branching.simulate(random); },
      [=] { return branching.theory(); },
      fmt::format(
          "Extinct means that it ended before {:g} cases{}. Time is in generations.",
          branching.max_size,
          branching.generations ? fmt::format(", by generation {}", *branching.generations) : "")};
}

OutbreakProcess network_sir_process(const NetworkSirSettings& settings, Graph graph,
                                    std::vector<int> starts) {
  const int nodes = graph.nodes();
  check_whole("initial", settings.initial, 1, nodes);
  const auto sir = std::make_shared<const NetworkSir>(
      NetworkSir{.graph = std::move(graph),
                 .beta = settings.beta,
                 .gamma = settings.gamma,
                 .time_step = settings.time_step,
                 .end_time = settings.end_time.value_or(HUGE_VAL),
                 .starts = std::move(starts),
                 .initial = settings.initial,
                 .major_share = settings.major_share});
  return {
      [=](Random& random) { return sir->simulate(random); }, [=] { return sir->theory(); },
      fmt::format("Extinct means that it ended with fewer than {:g} new cases among the {} nodes. "
                  "The theory is for a large random graph with the same degrees.",
                  sir->major_share * nodes, nodes)};
}

}  // namespace epiweave
