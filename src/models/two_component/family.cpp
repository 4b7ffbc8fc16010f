#include "models/two_component/family.hpp"

#include <fmt/core.h>

#include "input/counts.hpp"
#include "models/two_component/model.hpp"
#include "models/two_component/model/simulate.hpp"

namespace epiweave {
namespace two_component {
namespace {

using Kind = OptionSpec::Kind;

class Family : public ModelFamily {
 public:
  std::string name() const override { return "two-component"; }
  std::vector<OptionSpec> data_options() const override { return count_options(); }

  std::vector<OptionSpec> model_options() const override {
    return {
        {"units", Kind::kPath, "FILE",
         "Units: id, and any of name, population, lon, lat and covariates"},
        {"graph",
         Kind::kPath,
         "infer|none|FILE",
         "Infer the graph, have none, or take an edge list",
         "infer",
         {"infer", "none"}},
        {"family", Kind::kValue, "poisson|negbin", "The distribution of a count", "poisson"},
        {"period", Kind::kValue, "X",
         "Rows per season (default: a calendar year, or 52 for numbered rows)"},
        {"fix", Kind::kList, "NAME=V[,V...]",
         "Hold a parameter: gamma, lambda, changepoints (or none), migration, overdispersion and "
         "so on"},
        {"prior", Kind::kList, "NAME=A[,B]",
         "Set a prior: gamma=mean,sd  lambda=shape,rate  changepoints=mean  migration=a,b  "
         "edge_density=a,b and so on"},
        {"prior-only", Kind::kFlag, "", "Switch the likelihood off"},
        {"holdout", Kind::kValue, "N", "Fit without the last N rows, and score forecasts of them",
         "0"},
        {"sampler", Kind::kValue, "default|published", "The moves: ours, or the thesis's",
         "default"},
        {"temperatures", Kind::kValue, "K",
         "Replica exchange among K powers of the likelihood, for separate modes", "1"},
        {"lowest-power", Kind::kValue, "X",
         "The lowest of those powers (default: one at which degrees move freely)"},
        {"kernels", Kind::kValue, "auto|plain|TARGET",
         "The inner loops: the best vector code, scalar code, or a named target such as AVX2",
         "auto"},
        {"harmonics", Kind::kValue, "N", "Seasonal harmonics of the endemic part", "1"},
        {"trend", Kind::kFlag, "", "A log-linear trend in the endemic part"},
        {"unit-effects", Kind::kFlag, "", "An endemic level for each unit, with a learned spread"},
        {"unit-covariates", Kind::kValue, "TERM,...",
         "Columns of --units in the endemic part, as NAME or log(NAME)"},
        {"time-covariates", Kind::kPath, "FILE",
         "A table by time, whose columns enter the endemic part"},
        {"epidemic-harmonics", Kind::kValue, "N", "Seasonal harmonics of the epidemic part", "0"},
        {"epidemic-unit-effects", Kind::kFlag, "", "A factor on the epidemic part of each unit"},
        {"import-unit-effects", Kind::kFlag, "", "A further factor on what each unit imports"},
        {"import-covariates", Kind::kValue, "TERM,...",
         "Columns of --units that scale what a unit imports"},
        {"lags", Kind::kValue, "N", "How many past rows feed the epidemic part", "1"},
        {"lag-shape", Kind::kValue, "geometric|power", "How the weights of lags fall", "geometric"},
        {"hierarchical-lambda", Kind::kFlag, "", "Learn the mean and shape of lambda's prior"},
        {"future-lambda", Kind::kValue, "average|last",
         "lambda past the data: its average over time, or its last level", "average"},
        {"edge-covariates", Kind::kValue, "TERM,...",
         "What makes an edge likely: distance, population, gravity, border, or columns of "
         "--pair-covariates"},
        {"weights", Kind::kValue, "adjacency|power-law|logistic",
         "How units are linked: by edges, by a power of hops in --graph FILE, or all pairs by "
         "--weight-covariates",
         "adjacency"},
        {"max-order", Kind::kValue, "N", "The most hops that power-law weights reach", "5"},
        {"weight-covariates", Kind::kValue, "TERM,...",
         "Terms of logistic weights: those of --edge-covariates, source:TERM and target:TERM"},
        {"borders", Kind::kPath, "FILE", "An edge list, for the term border"},
        {"pair-covariates", Kind::kPath, "FILE", "A table from,to,... of covariates by pair"},
        {"two-stage", Kind::kFlag, "",
         "Take change points and seasonality from the summed series first"},
    };
  }

  std::vector<OptionSpec> simulation_options() const override {
    return {
        {"n-units", Kind::kValue, "N", "Units to simulate, without --units", "15"},
        {"steps", Kind::kValue, "T", "Rows to simulate after row 0", "198"},
        {"truth", Kind::kList, "NAME=V[,V...]", "As --fix, but for the simulation alone"},
        {"true-graph", Kind::kPath, "FILE",
         "The graph to simulate on (default: that of --graph FILE, or one from the prior)"},
        {"n-edges", Kind::kValue, "N", "Simulate on this many random edges"},
        {"initial-count", Kind::kValue, "X", "Row 0, for a unit of average population", "10"},
        {"missing-share", Kind::kValue, "P", "Hide each count with this probability", "0"},
        {"max-count", Kind::kValue, "X", "Draw again if a count is above this", "1000000"},
    };
  }

  Tree read(const Options& options, std::vector<std::string>& notes) const override {
    return to_tree(read_data(options, notes));
  }
  std::unique_ptr<Model> bind(const Options& options, const Tree& data) const override {
    return std::make_unique<TwoComponentModel>(options, from_tree(data));
  }

  Tree read_design(const Options& options, std::vector<std::string>& notes) const override {
    return to_tree(read_frame(options, notes));
  }
  Simulation simulate(const Options& options, const Tree& design, Random& random) const override {
    return two_component::simulate(options, from_tree(design), random);
  }
  std::string condition(const Options& options) const override {
    return fmt::format("no count is above {} (--max-count)", options.text("max-count"));
  }
  std::map<std::string, CsvTable> tables(const Simulation& simulation) const override {
    return simulation_tables(simulation);
  }
};

}  // namespace
}  // namespace two_component

const ModelFamily& two_component_family() {
  static const two_component::Family family;
  return family;
}

}  // namespace epiweave
