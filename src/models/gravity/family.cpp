#include "models/gravity/family.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "input/counts.hpp"
#include "input/edges.hpp"
#include "models/gravity/landscape_reader.hpp"
#include "models/gravity/posterior.hpp"
#include "models/gravity/reader.hpp"
#include "models/gravity/simulator.hpp"

namespace epiweave::gravity {
namespace {

using Kind = OptionSpec::Kind;

/// Fills in what no table of units gave: places, one to a unit of area, masses and covariates.
Landscape simulated_landscape(const Options& options, const Tree& design, Random& random) {
  if (options.has("units")) return Landscape::from_tree(design);
  const auto count = options.integer("locations", 3, 20000);
  Landscape landscape = options.has("graph")
                            ? Landscape::from_tree(design)
                            : Landscape{Places::scattered(count, std::sqrt(count), random)};
  if (!options.has("mass") || options.text("mass") != "none")
    landscape.mass.resize(landscape.size());
  for (double& mass : landscape.mass) mass = 1 + random.poisson(1);
  for (const std::string& name : covariate_names(options)) {
    if (name == "id" || name == "x" || name == "y" || name == "mass") {
      options.reject("covariates", "without --units, covariates are drawn, and need new names");
    }
    landscape.covariates[name].resize(landscape.size());
    for (double& value : landscape.covariates[name]) value = random.normal();
  }
  return landscape;
}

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
    for (OptionSpec& spec : count_options()) {
      if (spec.name != "year") specs.push_back(std::move(spec));
    }
    return specs;
  }

  std::vector<OptionSpec> model_options() const override {
    std::vector<OptionSpec> specs = ParameterSet::options(
        "intercept, distance_decay, mass_power, waning, protection, containment, effect_COVARIATE");
    specs.insert(
        specs.end(),
        {{"units", Kind::kPath, "FILE", "A table with id, coordinates, masses and covariates"},
         {"graph", Kind::kPath, "FILE", "An edge list: distances are then numbers of edges"},
         {"form", Kind::kValue, "zero|linear|exp|exp_caves",
          "The function g by which a location's infectiousness wanes", "zero"},
         {"covariates", Kind::kList, "NAME[,NAME...]",
          "Columns that make a location easier to infect"},
         {"mass", Kind::kValue, "NAME|none",
          "The column of masses. Default: mass, caves or population"},
         {"distance-unit", Kind::kValue, "X",
          "Divides distances. Default: 100 km for lon and lat, or 1"},
         {"distance-power", Kind::kValue, "X", "Raises distances to a power", "1"}});
    return specs;
  }

  std::vector<OptionSpec> simulation_options() const override {
    return {
        {"locations", Kind::kValue, "N", "Locations to scatter, without --units or --graph", "16"},
        {"times", Kind::kValue, "N", "Periods, with the first", "6"},
        {"initial", Kind::kValue, "N", "Locations infected in the first period", "1"},
        {"treated-share", Kind::kValue, "X", "The chance that a location is treated in a period",
         "0"}};
  }

  Tree read(const Options& options, std::vector<std::string>& notes) const override {
    return read_spread(options, notes).to_tree();
  }

  std::unique_ptr<Model> bind(const Options& options, const Tree& data) const override {
    return std::make_unique<Posterior>(options, Spread::from_tree(data));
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

  // The initial infections and the treatments are drawn apart from the parameters, so a fit that
  // takes them as given is the exact posterior.
  Simulation simulate(const Options& options, const Tree& design, Random& random) const override {
    Spread spread{simulated_landscape(options, design, random)};
    const std::size_t size = spread.landscape.size();
    const std::int64_t periods = options.integer("times", 3, 5000);
    for (std::int64_t period = 0; period < periods; ++period)
      spread.times.push_back(std::to_string(period));
    spread.infected.assign(size, spread.periods());
    std::fill_n(spread.infected.begin(),
                options.integer("initial", 1, std::ssize(spread.infected) - 2), 0);
    random.shuffle(spread.infected);
    if (const double share = options.real("treated-share", 0, 1); share > 0) {
      spread.treated.resize(spread.periods() * size);
      for (double& treated : spread.treated) treated = random.bernoulli(share) ? 1 : 0;
    }

    const ParameterValues values = parameter_set(options, spread).draw(random);
    spread.infected = simulate_spread(Kernel(spread, options), values, spread.infected, random);
    std::set<std::size_t> active(spread.infected.begin(), spread.infected.end());
    active.erase(spread.periods());
    if (active.size() < 3) return {{}, {}, {}, false};
    return {spread.to_tree(), Posterior(options, spread).scores(values), {}, true};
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
