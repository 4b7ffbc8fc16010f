#include "families/gravity.hpp"

#include <algorithm>

#include "families/families.hpp"
#include "families/gravity.hpp"
#include "families/option_words.hpp"
#include "input/counts.hpp"
#include "input/edges.hpp"
#include "input/shapes.hpp"
#include "models/gravity/posterior.hpp"
#include "models/gravity/simulation.hpp"

namespace epiweave::gravity {
namespace {

using Kind = OptionSpec::Kind;

CsvTable locations_table(const Spread& spread) {
  const Landscape& landscape = spread.landscape;
  const Places& places = landscape.places;
  std::map<std::string, std::vector<double>> columns = landscape.covariates;
  if (!landscape.mass.empty()) columns["mass"] = landscape.mass;
  if (!places.x.empty()) columns.insert({{places.x_name(), places.x}, {places.y_name(), places.y}});
  CsvTable table{{"id", "infected", "observed_until"}, {}};
  for (const auto& column : columns) table.header.push_back(column.first);
  for (std::size_t k = 0; k < places.size(); ++k) {
    const std::size_t period = spread.infected[k];
    table.rows.push_back({places.ids[k], period < spread.periods() ? spread.times[period] : "NA",
                          spread.times.back()});
    for (const auto& column : columns) table.rows.back().push_back(csv_number(column.second[k]));
  }
  return table;
}

class Family : public ModelFamily {
 public:
  std::string name() const override { return "gravity"; }

  std::vector<OptionSpec> data_options() const override {
    std::vector<OptionSpec> specs{
        {"infections", Kind::kPath, "FILE",
         "A table with id and infected, the time of the first infection. --counts takes it too"},
        {"treatments", Kind::kPath, "FILE", "A table with id and time: who was treated when"},
        {"year", Kind::kList, "YEAR",
         "The year of the counts to fit, or that of a SurvStat export"}};
    specs.push_back(shapes_option());
    for (OptionSpec& spec : count_options()) {
      if (spec.name != "year") specs.push_back(std::move(spec));
    }
    return specs;
  }

  std::vector<OptionSpec> model_options() const override { return specs_of<Settings>(); }
  std::vector<OptionSpec> simulation_options() const override {
    return specs_of<SimulationSettings>();
  }

  Tree read(const Options& options, std::vector<std::string>& notes) const override {
    return read_spread(options, notes).to_tree();
  }

  std::unique_ptr<Model> bind(const Options& options, const Tree& data) const override {
    return std::make_unique<Posterior>(settings_from<Settings>(options), Spread::from_tree(data));
  }

  Tree read_design(const Options& options, std::vector<std::string>& notes) const override {
    if (options.has("units")) {
      return read_landscape(read_units(options.text("units"), options, notes), options, notes)
          .to_tree();
    }
    if (!options.has("graph")) return {};
    NamedGraph named = read_named_graph(options.text("graph"), options, notes);
    if (named.ids.size() < 3)
      options.reject("graph", "a simulation needs at least three locations");
    return Landscape{.places = {named.ids, {}, {}}, .graph = std::move(named.graph)}.to_tree();
  }

  Simulation simulate(const Options& options, const Tree& design, Random& random) const override {
    auto how = settings_from<SimulationSettings>(options);
    if (options.has("graph")) how.given = SimulationSettings::Given::kGraph;
    if (options.has("units")) how.given = SimulationSettings::Given::kLandscape;
    return gravity::simulate(settings_from<Settings>(options), how, design, random);
  }

  std::string condition(const Options& /*options*/) const override {
    return "new infections in at least two periods after the first";
  }

  std::map<std::string, CsvTable> tables(const Simulation& simulation) const override {
    const Spread spread = Spread::from_tree(simulation.data);
    const std::vector<std::string>& ids = spread.landscape.places.ids;
    std::map<std::string, CsvTable> files{{"", locations_table(spread)}};
    if (!spread.treated.empty()) files["-treatments"].header = {"id", "time"};
    for (std::size_t cell = 0; cell < spread.treated.size(); ++cell) {
      if (spread.treated[cell] == 0) continue;
      files["-treatments"].rows.push_back(
          {ids[cell % ids.size()], spread.times[cell / ids.size()]});
    }
    return files;
  }
};

}  // namespace
}  // namespace epiweave::gravity

const epiweave::ModelFamily& epiweave::gravity_family() {
  static const gravity::Family family;
  return family;
}
