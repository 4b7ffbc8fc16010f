#include "families/two_component.hpp"

#include "families/option_words.hpp"
#include "input/counts.hpp"
#include "input/shapes.hpp"
#include "models/two_component/model.hpp"
#include "models/two_component/model/simulate.hpp"

namespace epiweave {
namespace two_component {
namespace {

class Family : public ModelFamily {
 public:
  std::string name() const override { return "two-component"; }
  std::vector<OptionSpec> data_options() const override {
    std::vector<OptionSpec> specs = count_options();
    specs.push_back(shapes_option());
    return specs;
  }

  std::vector<OptionSpec> model_options() const override { return specs_of<Settings>(); }
  std::vector<OptionSpec> simulation_options() const override {
    return specs_of<SimulationSettings>();
  }

  // The first release read these only where the model used them, so it could store nonsense.
  void migrate(Options& stored) const override {
    for (const char* name : {"fix", "prior", "max-order", "edge-covariates", "import-covariates",
                             "weight-covariates"}) {
      if (!stored.has(name)) continue;
      Options::Entry entry = stored.entries().at(name);
      std::erase_if(entry.values, [&](const std::string& value) {
        try {
          settings_from<Settings>({{name, value}});
          return false;
        } catch (const InputError&) {
          return true;
        }
      });
      stored.set(name, entry);
    }
  }

  Tree read(const Options& options, std::vector<std::string>& notes) const override {
    return to_tree(read_data(options, notes));
  }
  Tree adopt(const CountTable& counts, const Options& options,
             std::vector<std::string>& notes) const override {
    return to_tree(adopt_counts(counts, options, notes));
  }
  std::unique_ptr<Model> bind(const Options& options, const Tree& data) const override {
    return std::make_unique<TwoComponentModel>(settings_from<Settings>(options), from_tree(data));
  }

  Tree read_design(const Options& options, std::vector<std::string>& notes) const override {
    return to_tree(read_frame(options, notes));
  }
  Simulation simulate(const Options& options, const Tree& design, Random& random) const override {
    auto simulation = settings_from<SimulationSettings>(options);
    simulation.true_graph = options.has("true-graph");
    return two_component::simulate(settings_from<Settings>(options), simulation, from_tree(design),
                                   random);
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
