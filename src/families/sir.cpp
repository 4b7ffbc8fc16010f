#include <algorithm>
#include <cmath>

#include "base/error.hpp"
#include "families/families.hpp"
#include "families/option_words.hpp"
#include "input/counts.hpp"
#include "models/sir/posterior.hpp"
#include "models/sir/simulation.hpp"

namespace epiweave::sir {
namespace {

using Kind = OptionSpec::Kind;

double row_days_of(const CountTable& table, const Options& options) {
  if (options.has("row-days")) return options.positive("row-days");
  if (table.interval == "step") return 1;
  const double days = 365.25 / table.period;
  return table.interval == "month" ? days : std::round(days);
}

/// The columns that make up the series: that of `--unit`, or else all.
std::vector<std::size_t> chosen_units(const CountTable& table, const Options& options) {
  std::vector<std::size_t> columns;
  for (std::size_t unit = 0; unit < table.units.size(); ++unit) {
    if (!options.has("unit") || table.units[unit] == options.text("unit")) columns.push_back(unit);
  }
  if (columns.empty()) {
    options.reject("unit", fmt::format("the counts have no unit '{}'", options.text("unit")));
  }
  return columns;
}

class Family : public ModelFamily {
 public:
  /// The name spells the compartments.
  explicit Family(std::string name) : name_(std::move(name)) {
    defaults_.exposed = name_ == "seir";
    defaults_.removed = name_ != "si";
  }

  std::string name() const override { return name_; }

  std::vector<OptionSpec> data_options() const override {
    std::vector<OptionSpec> specs = count_options();
    specs.insert(specs.end(),
                 {{"unit", Kind::kValue, "ID", "The column to fit. Default: the sum of all"},
                  {"units", Kind::kPath, "FILE", "A table with id and population"}});
    return specs;
  }

  std::vector<OptionSpec> model_options() const override { return specs_of(defaults_); }
  std::vector<OptionSpec> simulation_options() const override {
    return specs_of<SimulationSettings>();
  }

  Tree read(const Options& options, std::vector<std::string>& notes) const override {
    return adopt(read_counts(options, notes), options, notes);
  }

  Tree adopt(const CountTable& table, const Options& options,
             std::vector<std::string>& notes) const override {
    const std::string source = options.has("counts") ? options.text("counts") : "the counts";
    const std::vector<std::size_t> columns = chosen_units(table, options);
    Series series;
    series.row_days = row_days_of(table, options);
    series.location = columns.size() == 1 ? table.units[columns[0]] : "total";
    if (columns.size() > 1) {
      notes.push_back(fmt::format("The {} units are summed; --unit picks one.", columns.size()));
    }
    for (std::size_t row = 0; row < table.times.size(); ++row) {
      double sum = 0;
      for (const std::size_t unit : columns) sum += table.counts[row * table.units.size() + unit];
      series.times.push_back(table.times[row]);
      series.counts.push_back(sum);
    }
    if (std::ranges::count_if(series.counts, [](double count) { return count >= 0; }) < 2) {
      fail_input("{}: fewer than two rows from {} to {} have a count", source, series.times.front(),
                 series.times.back());
    }

    // Shares of a population, as hhh4 uses, sum to 1 and say nothing of its size.
    if (table.unit_table && !table.unit_table->population.empty()) {
      double people = 0;
      for (const std::size_t unit : columns) people += table.unit_table->population[unit];
      if (people > 2) series.population = people;
    }
    const auto population =
        parameter_set(settings_from(options, defaults_), series.population).fixed(kPopulation);
    if (!population) notes.emplace_back("The population is inferred; --population sets it.");
    double cases = 0;
    for (std::size_t row = 0; population && row < series.counts.size(); ++row) {
      cases += std::isnan(series.counts[row]) ? 0 : series.counts[row];
      // Counts are noisy, so their sum may pass the population somewhat.
      if (cases > 5 * *population) {
        fail_input("{}: by row {} there are {} cases, in a population of {}", source,
                   series.times[row], cases, *population);
      }
    }
    return series.to_tree();
  }

  std::unique_ptr<Model> bind(const Options& options, const Tree& data) const override {
    return std::make_unique<Posterior>(settings_from(options, defaults_), Series::from_tree(data));
  }

  Simulation simulate(const Options& options, const Tree& /*design*/,
                      Random& random) const override {
    return sir::simulate(settings_from(options, defaults_),
                         settings_from<SimulationSettings>(options), random);
  }

  std::string condition(const Options& /*options*/) const override {
    return "the curve exists: there are fewer initial infections than people";
  }

  std::map<std::string, CsvTable> tables(const Simulation& simulation) const override {
    const Series series = Series::from_tree(simulation.data);
    CsvTable table{{"time", series.location}, {}};
    for (std::size_t row = 0; row < series.times.size(); ++row) {
      table.rows.push_back({series.times[row], fmt::format("{:.0f}", series.counts[row])});
    }
    return {{"", table}};
  }

 private:
  std::string name_;
  Settings defaults_;
};

}  // namespace
}  // namespace epiweave::sir

const epiweave::ModelFamily& epiweave::si_family() {
  static const sir::Family family("si");
  return family;
}

const epiweave::ModelFamily& epiweave::sir_family() {
  static const sir::Family family("sir");
  return family;
}

const epiweave::ModelFamily& epiweave::seir_family() {
  static const sir::Family family("seir");
  return family;
}
