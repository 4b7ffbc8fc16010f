#pragma once

// What a model supplies. With it, it gets MPI chains, checkpoints, diagnostics, calibration and
// the report. docs/development.md lists the groups of a Tree that the summary and report know.

#include <map>
#include <memory>
#include <string>
#include <vector>

#include "base/archive.hpp"
#include "base/csv.hpp"
#include "base/tree.hpp"
#include "mcmc/draws.hpp"
#include "mcmc/random.hpp"
#include "mcmc/sampler_report.hpp"
#include "mcmc/stage.hpp"

namespace epiweave {

/// Only the first this many chains need keep anything for Model::derive beside their draws. Such a
/// record can be most of a chain's state, and hundreds of them would swamp rank 0.
inline constexpr std::size_t kRecordingChains = 16;

/// One Markov chain. Its draws depend on its random stream alone, never on threads or the clock.
class Chain {
 public:
  virtual ~Chain() = default;
  virtual void step(const Stage& stage) = 0;
  /// Must not change what the chain does next.
  virtual Draw draw() const = 0;
  /// Proposals since warm-up ended. The names and their order never change during a run.
  virtual std::vector<MoveTally> tallies() const = 0;
  /// Saves, or restores into a chain fresh from Model::start, all that later steps depend on.
  virtual void archive(Archive& archive) = 0;
  /// A chain whose saved tuning no longer fits tunes again before the step `stage`. This makes one
  /// step of that, which is neither counted nor kept, or returns false if none is due. `step` makes
  /// any that are left, so only a caller that wants to pause between them needs it.
  virtual bool retune(const Stage& /*stage*/) { return false; }
  /// Says that this chain is not one of the kRecordingChains.
  virtual void keep_no_record() {}
  virtual SamplerReport report() const { return {}; }
};

/// Lengths per chain. Kept draws are `thin` steps apart; warm-up is counted in steps.
struct RunLength {
  std::size_t warmup = 1000;
  std::size_t draws = 1000;
  std::size_t thin = 1;
};

/// A negative binomial distribution, which is Poisson without overdispersion.
struct CountLaw {
  double mean = 0;
  double overdispersion = 0;
};

/// Simulated futures: `paths[path][step * locations.size() + location]`.
struct Forecast {
  /// Longer forecasts have no `laws`, which would triple their memory.
  static constexpr std::size_t kLongestWithLaws = 60;

  std::string origin;              ///< The label of the last observed time.
  std::vector<std::string> times;  ///< One label per step ahead.
  std::vector<std::string> locations;
  std::vector<std::vector<double>> paths;
  /// What each count of `paths` was drawn from, given all else that its path drew up to then. Their
  /// mixture gives the log score. Empty for a model that does not say.
  std::vector<std::vector<CountLaw>> laws{};
};

/// What a model makes of an earlier fit that its chains are to start from.
struct Handover {
  Bytes note;              ///< For Model::start_from.
  std::size_t warmup = 0;  ///< The steps that such chains need.
};

using NamedValues = std::map<std::string, double>;

/// A model bound to its data: a posterior. Safe to share between threads.
class Model {
 public:
  virtual ~Model() = default;
  virtual const Layout& layout() const = 0;
  virtual RunLength default_length() const { return {}; }
  /// An upper estimate, so that a run which cannot fit is refused before it starts.
  virtual double bytes_per_chain() const { return 0; }
  /// A chain at a dispersed starting point. It may refer to this model.
  virtual std::unique_ptr<Chain> start(Random random) const = 0;
  /// `earlier` was fitted to these or fewer rows, after `warmup` steps. Throws an InputError that
  /// says why if its chains cannot be carried over, as by default.
  virtual Handover take_over(const Model& earlier, std::size_t warmup) const;
  /// A chain with the position and tuning that a chain of that fit saved as `state`.
  virtual std::unique_ptr<Chain> start_from(const Bytes& note, const Bytes& state,
                                            Random random) const;

  /// What a calibration study ranks, under the names of Simulation::truth. By default, every
  /// monitored element.
  virtual NamedValues scored(const Draw& draw) const;
  /// Groups for the result file that are computed from the draws, of which there is at least one.
  virtual Tree derive(const DrawSource& draws, Random random) const;
  /// By default an InputError, for a model that cannot forecast.
  virtual Forecast forecast(const DrawSource& draws, std::size_t horizon, Random random) const;
};

struct Simulation {
  Tree data;  ///< As a fit takes them.
  NamedValues truth;
  std::vector<std::uint32_t> members;  ///< The true set; see Layout.
  /// False if the data fail the model's condition. Then the other fields may be empty.
  bool usable = true;
};

}  // namespace epiweave
