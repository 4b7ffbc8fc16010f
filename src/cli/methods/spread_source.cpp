#include "cli/methods/spread_source.hpp"

#include <algorithm>
#include <filesystem>
#include <numeric>

#include "api/open_result.hpp"
#include "base/error.hpp"
#include "cli/matrix_source.hpp"
#include "cli/network_tools.hpp"
#include "input/table.hpp"
#include "models/two_component/model.hpp"
#include "models/two_component/posterior/spread_draws.hpp"
#include "summary/groups.hpp"

namespace epiweave {
namespace {

/// An eigenvalue that is hard to separate from the next takes time with the cube of this.
constexpr std::size_t kMostPlaces = 2000;

void reject_given(const Options& options, std::initializer_list<const char*> names,
                  std::string_view cause) {
  for (const char* name : names) {
    if (options.given(name)) options.reject(name, cause);
  }
}

std::vector<std::string> cautions_of(const Result& result, const two_component::Spec& spec) {
  std::vector<std::string> cautions;
  const Options& stored = result.provenance().options;
  if ((spec.infer_graph || spec.weights) && !stored.flag("shocks")) {
    cautions.emplace_back(
        "This fit's edges may be shared shocks: without --shocks, districts that merely rise and "
        "fall together appear to infect each other, and acting on such a link prevents nothing. "
        "Refit with --shocks before choosing places.");
  }
  if (stored.flag("prior-only"))
    cautions.emplace_back("This is the prior: the fit ignored the counts.");
  return cautions;
}

/// In proportion to expected cases per head, with the mean `positivity` over the districts.
std::vector<double> chances_of_positive(std::vector<double> expected,
                                        const std::vector<double>& population, double positivity) {
  for (std::size_t k = 0; k < population.size(); ++k) expected[k] /= population[k];
  const double mean =
      std::accumulate(expected.begin(), expected.end(), 0.0) / static_cast<double>(expected.size());
  for (double& chance : expected) chance = std::min(positivity * chance / mean, 1.0);
  return expected;
}

SpreadSource spread_of_fit(const std::string& path, const Options& options) {
  reject_given(options, {"from", "initial", "cases"}, "is not for a fit, which has its own");
  const Result result = open_checked_fit(path);
  const std::unique_ptr<Model> bound = bind_model(result);
  const auto* model = dynamic_cast<const two_component::TwoComponentModel*>(bound.get());
  if (model == nullptr) {
    fail_input("{} has no next-generation matrix: it is a fit of the model {}", path,
               result.provenance().model);
  }
  two_component::SpreadDraws draws = two_component::spread_draws(
      model->spec(), result, options.integer("draws", 1, 100'000),
      options.has("time") ? std::optional(options.text("time")) : std::nullopt);
  SpreadSource source{.kind = "fit",
                      .time = draws.time,
                      .places = model->spec().data.units,
                      .matrices = std::move(draws.next_generation),
                      .states = std::move(draws.cases),
                      .rates = std::move(draws.expected)};
  source.cautions = cautions_of(result, model->spec());
  if (source.places.size() < 2 || options.has("prevalence")) return source;
  const std::vector<double> population = unit_numbers(result.data(), source.places, "population");
  if (population.empty()) {
    source.cautions.emplace_back(
        "The fit has no populations, so tests are shared as if all were equal.");
  }
  for (const std::vector<double>& expected : source.rates) {
    source.prevalence.push_back(
        chances_of_positive(expected, population, options.real("positivity", 1e-9, 1)));
  }
  return source;
}

SpreadSource spread_of_graph(const std::string& path, const Options& options) {
  ListedNetwork network = read_network(path, options);
  const double local = options.real("local-rate", 0, 1e6), edge = options.real("edge-rate", 0, 1e6);
  SparseMatrix matrix{network.graph.nodes(), {}};
  for (int node = 0; node < matrix.size; ++node) {
    matrix.entries.push_back({node, node, local});
    for (const int other : network.graph.neighbours(node)) {
      matrix.entries.push_back({node, other, edge});
    }
  }
  return {.kind = "graph", .places = std::move(network.ids), .matrices = {std::move(matrix)}};
}

bool is_edge_list(const std::string& path, const Options& options) {
  // Looking into a pipe would use it up.
  if (std::error_code error; !std::filesystem::is_regular_file(path, error)) return false;
  try {
    const Table table = read_table(path, options);
    return !table.find_all(Role::kFrom).empty() && !table.find_all(Role::kTo).empty();
  } catch (const InputError&) {
    return false;
  }
}

/// The option's numbers, one for each place, or else `fallback` for each.
std::vector<double> numbers_by_place(const Options& options, const char* name, std::size_t places,
                                     double fallback, double most) {
  std::vector<double> numbers = options.has(name) ? options.reals_in(name, options.text(name))
                                                  : std::vector<double>(places, fallback);
  if (places > 0 && numbers.size() != places) {
    options.reject(name, fmt::format("has {} numbers for {} places", numbers.size(), places));
  }
  for (const double number : numbers) {
    if (number < 0 || number > most) {
      options.reject(name, fmt::format("{} is not from 0 to {:g}", number, most));
    }
  }
  return numbers;
}

SpreadSource spread_of_file(const std::vector<std::string>& arguments, const Options& options) {
  if (!arguments.empty() && options.has("graph"))
    options.reject("graph", "stands in place of FILE");
  const std::string path = options.has("graph") ? options.text("graph")
                           : arguments.empty()  ? ""
                                                : arguments[0];
  const bool fit = looks_like_result(path);
  const bool graph = !fit && (options.has("graph") || is_edge_list(path, options));
  if (!graph) reject_given(options, {"units", "local-rate", "edge-rate"}, "is for a graph");
  if (fit) return spread_of_fit(path, options);
  reject_given(options, {"time", "draws", "positivity"}, "is for a fit");
  if (graph) return spread_of_graph(path, options);
  if (path.empty()) {
    reject_given(options, {"rates", "cut", "initial", "places", "effect"}, "needs a FILE");
    return {.kind = "none"};
  }
  StateMatrix read = read_state_matrix(path, options);
  return {.kind = "matrix", .places = std::move(read.states), .matrices = {std::move(read.matrix)}};
}

}  // namespace

SpreadSource read_spread_source(const std::vector<std::string>& arguments, const Options& options) {
  SpreadSource source = spread_of_file(arguments, options);
  if (source.places.size() > kMostPlaces) {
    fail_input("there are {} places, and intervene takes at most {}", source.places.size(),
               kMostPlaces);
  }
  const auto by_place = [&](const char* name, double fallback, double most) {
    std::vector<double> numbers =
        numbers_by_place(options, name, source.places.size(), fallback, most);
    while (source.places.size() < numbers.size()) {
      source.places.push_back(std::to_string(source.places.size() + 1));
    }
    return std::vector<std::vector<double>>{std::move(numbers)};
  };
  if (options.has("prevalence")) source.prevalence = by_place("prevalence", 0, 1);
  if (options.has("cases")) source.rates = by_place("cases", 0, 1e9);
  if (source.states.size() < source.matrices.size()) source.states = by_place("initial", 1, 1e100);
  return source;
}

}  // namespace epiweave
