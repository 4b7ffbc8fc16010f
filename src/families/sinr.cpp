#include "families/sinr.hpp"

#include <cmath>

#include "base/error.hpp"
#include "families/families.hpp"
#include "families/line_list.hpp"
#include "families/option_words.hpp"
#include "models/sinr/posterior.hpp"
#include "models/sinr/simulation.hpp"

namespace epiweave::sinr {
namespace {

constexpr std::size_t kFewestCases = SimulationSettings::kFewestCases;

class Family : public ModelFamily {
 public:
  std::string name() const override { return "sinr"; }

  std::vector<OptionSpec> data_options() const override {
    return data_file_options("cases", "A table with id, x, y, notified and removed");
  }

  std::vector<OptionSpec> model_options() const override { return specs_of<Settings>(); }
  std::vector<OptionSpec> simulation_options() const override {
    return specs_of<SimulationSettings>();
  }

  Tree read(const Options& options, std::vector<std::string>& notes) const override {
    return read_houses(options, notes).to_tree();
  }

  std::unique_ptr<Model> bind(const Options& options, const Tree& data) const override {
    return std::make_unique<Posterior>(settings_from<Settings>(options), Houses::from_tree(data));
  }

  Tree read_design(const Options& options, std::vector<std::string>& notes) const override {
    if (!options.has("units")) return {};
    const Places places = places_of(read_units(options.text("units"), options, notes));
    if (places.x.empty() || places.size() < kFewestCases) {
      fail_input("{}: the simulation needs {} or more houses, with x and y or lon and lat",
                 options.text("units"), kFewestCases);
    }
    return places.to_tree();
  }

  Simulation simulate(const Options& options, const Tree& design, Random& random) const override {
    return sinr::simulate(settings_from<Settings>(options),
                          settings_from<SimulationSettings>(options), design, random);
  }

  std::string condition(const Options& /*options*/) const override {
    return fmt::format("at least {} houses are notified", kFewestCases);
  }

  std::map<std::string, CsvTable> tables(const Simulation& simulation) const override {
    const Houses houses = Houses::from_tree(simulation.data);
    const Places& places = houses.places;
    CsvTable data{{"id", places.x_name(), places.y_name(), "notified", "removed"}, {}};
    CsvTable infections{{"id", "infected"}, {}};
    for (std::size_t k = 0; k < places.size(); ++k) {
      data.rows.push_back({places.ids[k], csv_number(places.x[k]), csv_number(places.y[k]),
                           csv_number(houses.notified[k]), csv_number(houses.removed[k])});
      infections.rows.push_back(
          {places.ids[k], csv_number(simulation.data.at("truth", "infected").numbers[k])});
    }
    return {{"", data}, {"-infections", infections}};
  }
};

}  // namespace
}  // namespace epiweave::sinr

const epiweave::ModelFamily& epiweave::sinr_family() {
  static const sinr::Family family;
  return family;
}
