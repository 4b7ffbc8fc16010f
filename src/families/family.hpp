#pragma once

// A model as the front ends meet it: its options, its files, and the way from both to the typed
// settings and the data that src/models takes.

#include "base/options.hpp"
#include "models/model.hpp"

namespace epiweave {

struct CountTable;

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

  /// Mends the stored options of a fit that an earlier version made.
  virtual void migrate(Options& /*stored*/) const {}

  /// Reads and checks every file, on one rank, into the groups `observed_data` and
  /// `constant_data`. Remarks for the user go to `notes`.
  virtual Tree read(const Options& options, std::vector<std::string>& notes) const = 0;
  /// As `read`, for counts that are in memory already. By default an InputError.
  virtual Tree adopt(const CountTable& counts, const Options& options,
                     std::vector<std::string>& notes) const;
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
