#include "run/replicate.hpp"

#include "diagnostics/calibration_ranks.hpp"
#include "run/serial_fit.hpp"
#include "run/simulation.hpp"
#include "run/stopping.hpp"
#include "run/streams.hpp"

namespace epiweave {
namespace {

/// What scoring needs of the draws.
class ScoredDraws {
 public:
  ScoredDraws(const Model& model, const Simulation& simulation, std::size_t chains)
      : model_(model), simulation_(simulation), sets_(chains) {}

  void add(std::size_t chain, Draw draw) {
    for (const auto& [name, value] : model_.scored(draw)) {
      const auto truth = simulation_.truth.find(name);
      if (truth == simulation_.truth.end() || std::isnan(truth->second)) continue;
      traces_.try_emplace(name, sets_.size()).first->second[chain].push_back(value);
    }
    sets_[chain].push_back(std::move(draw.members));
  }

  void score(ReplicateScore& score, Random& random) const {
    for (const auto& [name, chains] : traces_) {
      score.quantities[name] = score_quantity(chains, simulation_.truth.at(name), random.uniform());
    }
    const Layout& layout = model_.layout();
    if (layout.set_group.empty() || layout.set_universe == 0) return;
    score.edges = score_edges(sets_, simulation_.members, layout.set_universe, random.uniform());
  }

 private:
  const Model& model_;
  const Simulation& simulation_;
  std::map<std::string, ChainDraws> traces_;
  std::vector<std::vector<EdgeSet>> sets_;
};

/// False if cancelled.
bool fit_replicate(const Model& model, SamplingSettings sampling, Replicate& replicate,
                   ReplicateScore& score, const std::atomic<bool>& cancelled) {
  sampling.seed = replicate.seed;
  const FitPlan plan = FitPlan::of(sampling, model.default_length());
  ScoredDraws draws(model, replicate.simulation, plan.chains);
  const std::optional<SerialFit> fit =
      fit_serially(model, plan, /*watches_edges=*/false, cancelled,
                   [&](std::size_t chain, Draw draw) { draws.add(chain, std::move(draw)); });
  if (!fit) return false;
  score.draws = fit->draws;
  score.converged = fit->converged;
  draws.score(score, replicate.random);
  return true;
}

}  // namespace

Replicate draw_replicate(const StudyCell& cell, const Catalogue& catalogue, std::uint64_t seed,
                         std::size_t number, const std::function<bool()>& go_on) {
  Replicate replicate{{}, 0, 0, replicate_stream(seed, number)};
  // Short enough to pass through a double, in R or in the result file.
  replicate.seed = replicate.random() >> 16;
  replicate.simulation = simulate_usable(catalogue.simulator(cell.simulated, cell.design),
                                         replicate.random, replicate.redrawn, go_on);
  replicate.simulation.data.merge(cell.assumed);
  return replicate;
}

std::optional<ReplicateScore> run_replicate(const StudyCell& cell, const Catalogue& catalogue,
                                            std::uint64_t seed, ReplicateTask task,
                                            const std::atomic<bool>& cancelled) {
  const double start = elapsed_seconds();
  Replicate replicate =
      draw_replicate(cell, catalogue, seed, task.number, [&] { return !cancelled; });
  if (cancelled) return std::nullopt;
  ReplicateScore score{seed, task.number, task.cell, replicate.seed, replicate.redrawn};
  try {
    const std::unique_ptr<Model> model = catalogue.bind(cell.fitted, replicate.simulation.data);
    if (!fit_replicate(*model, catalogue.sampling(cell.fitted), replicate, score, cancelled))
      return std::nullopt;
  } catch (const std::bad_alloc&) {
    throw;
  } catch (const std::exception& error) {
    score.failure = error.what();
    score.converged = false;
    score.quantities.clear();
  }
  score.seconds = elapsed_seconds() - start;
  return score;
}

}  // namespace epiweave
