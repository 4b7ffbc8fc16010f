#pragma once

// What a model supplies. With it, it gets MPI chains, checkpoints, diagnostics, calibration and
// the report. docs/development.md lists the groups of a Tree that the summary and report know.

#include <map>
#include <memory>
#include <string>
#include <vector>

#include "base/archive.hpp"
#include "base/csv.hpp"
#include "base/options.hpp"
#include "base/tree.hpp"
#include "mcmc/random.hpp"
#include "mcmc/sampler_report.hpp"
#include "mcmc/stage.hpp"
#include "models/draws.hpp"

namespace epiweave {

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
  virtual SamplerReport report() const { return {}; }
};

/// Lengths per chain. Kept draws are `thin` steps apart; warm-up is counted in steps.
struct RunLength {
  std::size_t warmup = 1000;
  std::size_t draws = 1000;
  std::size_t thin = 1;
};

/// Simulated futures: `paths[path][step * locations.size() + location]`.
struct Forecast {
  std::string origin;              ///< The label of the last observed time.
  std::vector<std::string> times;  ///< One label per step ahead.
  std::vector<std::string> locations;
  std::vector<std::vector<double>> paths;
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

  /// What a calibration study ranks, under the names of Simulation::truth. By default, every
  /// monitored element.
  virtual NamedValues scored(const Draw& draw) const;
  /// Groups for the result file that are computed from the draws, of which there is at least one.
  virtual Tree derive(const DrawSource& draws, Random random) const;
  /// By default an InputError, for a model that cannot forecast.
  virtual Forecast forecast(const DrawSource& draws, std::size_t horizon, Random random) const;
};

struct Simulation {
  Tree data;  ///< As ModelFamily::read would return it.
  NamedValues truth;
  std::vector<std::uint32_t> members;  ///< The true set; see Layout.
  /// False if the data fail ModelFamily::condition. Then the other fields may be empty.
  bool usable = true;
};

/// A kind of model. Options arrive with the defaults of their specs filled in.
class ModelFamily {
 public:
  virtual ~ModelFamily() = default;
  virtual std::string name() const = 0;
  /// Options that name data and say how to read it; for `fit`.
  virtual std::vector<OptionSpec> data_options() const = 0;
  /// Options that define the posterior and its sampler; for `fit`, `simulate` and `calibrate`.
  virtual std::vector<OptionSpec> model_options() const = 0;
  /// Options that size a simulation; for `simulate` and `calibrate`.
  virtual std::vector<OptionSpec> simulation_options() const = 0;

  /// Reads and checks every file, on one rank, into the groups `observed_data` and
  /// `constant_data`. Remarks for the user go to `notes`.
  virtual Tree read(const Options& options, std::vector<std::string>& notes) const = 0;
  /// Opens no file, so it works on every rank and from a result file alone. The model keeps no
  /// reference to its arguments.
  virtual std::unique_ptr<Model> bind(const Options& options, const Tree& data) const = 0;

  /// Reads, on one rank, the files that a simulation takes as given, such as a table of units.
  virtual Tree read_design(const Options& options, std::vector<std::string>& notes) const;
  /// Draws from the prior what `--fix` leaves open, then draws data. Opens no file.
  virtual Simulation simulate(const Options& options, const Tree& design, Random& random) const = 0;
  /// In words, the condition that usable data meet. It may look at the data alone: redrawing on
  /// such a condition leaves calibration valid, and on one about parameters it does not.
  virtual std::string condition(const Options& options) const;
  /// The files of a simulation by suffix: "" is the data, as `fit` reads it, and "-edges" turns
  /// `--out sim.csv` into sim-edges.csv.
  virtual std::map<std::string, CsvTable> tables(const Simulation& simulation) const = 0;
};

}  // namespace epiweave
