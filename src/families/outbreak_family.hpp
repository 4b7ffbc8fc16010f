#pragma once

#include "base/error.hpp"
#include "families/families.hpp"
#include "models/outbreak/process.hpp"

namespace epiweave {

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

}  // namespace epiweave
