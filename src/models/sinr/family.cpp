#include "models/sinr/family.hpp"

#include <cmath>

#include "base/error.hpp"
#include "models/common/line_list.hpp"
#include "models/sinr/posterior.hpp"
#include "models/sinr/reader.hpp"
#include "models/sinr/simulator.hpp"

namespace epiweave::sinr {
namespace {

using Kind = OptionSpec::Kind;

constexpr std::size_t kFewestCases = 5;

class Family : public ModelFamily {
 public:
  std::string name() const override { return "sinr"; }

  std::vector<OptionSpec> data_options() const override {
    return data_file_options("cases", "A table with id, x, y, notified and removed");
  }

  std::vector<OptionSpec> model_options() const override {
    std::vector<OptionSpec> specs = ParameterSet::options("beta, notification_rate, delay_shape");
    specs.insert(specs.end(),
                 {{"threshold", Kind::kValue, "DISTANCE",
                   "Houses nearer than this infect at the full rate", "0.3"},
                  {"factor", Kind::kValue, "X", "The share of that rate for all others", "0.1"},
                  {"delay", Kind::kValue, "exponential|gamma",
                   "The time from infection to notification", "exponential"},
                  {"noncentred", Kind::kValue, "SHARE",
                   "The share of cases whose infections move with the notification rate", "0.25"}});
    return specs;
  }

  std::vector<OptionSpec> simulation_options() const override {
    return {{"houses", Kind::kValue, "N", "Houses to scatter on the unit square", "20"},
            {"units", Kind::kPath, "FILE", "In their place, a table with id and coordinates"},
            {"removal-rate", Kind::kValue, "X", "The rate from notification to removal", "1"}};
  }

  Tree read(const Options& options, std::vector<std::string>& notes) const override {
    return read_houses(options, notes).to_tree();
  }

  std::unique_ptr<Model> bind(const Options& options, const Tree& data) const override {
    return std::make_unique<Posterior>(options, Houses::from_tree(data));
  }

  Tree read_design(const Options& options, std::vector<std::string>& notes) const override {
    if (!options.has("units")) return {};
    const Places places = Places::of_units(read_units(options.text("units"), options, notes));
    if (places.x.empty() || places.size() < kFewestCases) {
      fail_input("{}: the simulation needs {} or more houses, with x and y or lon and lat",
                 options.text("units"), kFewestCases);
    }
    return places.to_tree();
  }

  // The index case is infected at time 0, which a fit is not told. A shift of all times shifts the
  // posterior with them, since the prior of the first infection is flat, so ranks are still
  // uniform.
  Simulation simulate(const Options& options, const Tree& design, Random& random) const override {
    const Places places =
        design.groups.empty()
            ? Places::scattered(options.integer("houses", kFewestCases, 100000), 1, random)
            : Places::from_tree(design);
    const ParameterValues values = parameter_set(options).draw(random);
    const double removal_rate = options.positive("removal-rate");
    const std::size_t index = random.below(places.size());
    const Course course = simulate_course(
        places, Kernel::from_options(options), values, index, 0,
        [&] { return random.exponential(removal_rate); }, random);
    const Houses houses{places, course.notified, course.removed};
    const Posterior posterior(options, houses);
    const Outbreak& outbreak = posterior.target().outbreak;
    if (outbreak.cases() < kFewestCases) return {{}, {}, {}, false};

    std::vector<double> infected(outbreak.cases());
    for (std::size_t k = 0; k < infected.size(); ++k)
      infected[k] = course.infected[outbreak.house(k)];
    State state{values, History(outbreak)};
    state.history.assign(infected);
    Tree data = houses.to_tree();
    data["truth"]["infected"] = Array::reals("unit", course.infected);
    return {std::move(data), posterior.scores(state), {}, true};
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
