#pragma once

#include <functional>

#include "base/error.hpp"
#include "models/model.hpp"
#include "models/outbreak/outbreak.hpp"

namespace epiweave {

/// A process with all its settings. Safe to share between threads.
struct OutbreakProcess {
  std::function<OutbreakRun(Random&)> simulate;
  std::function<OutbreakTheory()> theory;
  /// What counts as extinct, and what the theory assumes, for the reader.
  std::string explanation;
};

/// A model that has no posterior: `simulate` runs many replicates of it, and other commands refuse.
class OutbreakFamily : public ModelFamily {
 public:
  /// Opens no file, so it works on every rank.
  virtual OutbreakProcess process(const Options& options, const Tree& design) const = 0;

  std::vector<OptionSpec> data_options() const final { return {}; }
  std::vector<OptionSpec> model_options() const final { return {}; }
  Tree read(const Options&, std::vector<std::string>&) const final { refuse(); }
  std::unique_ptr<Model> bind(const Options&, const Tree&) const final { refuse(); }
  Simulation simulate(const Options&, const Tree&, Random&) const final { refuse(); }
  std::map<std::string, CsvTable> tables(const Simulation&) const final { refuse(); }

 private:
  [[noreturn]] void refuse() const {
    fail_input("--model {} cannot be fitted: it is for `epiweave simulate` alone", name());
  }
};

const ModelFamily& branching_family();
const ModelFamily& network_sir_family();

}  // namespace epiweave
