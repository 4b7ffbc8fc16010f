#include <algorithm>
#include <cstring>
#include <fstream>
#include <sstream>

#include "api/open_result.hpp"
#include "api/products.hpp"
#include "api/result_contents.hpp"
#include "base/fields.hpp"
#include "store/output_file.hpp"

namespace epiweave {
namespace {

void require_draws(const Result& result) {
  if (result.draws() == 0) fail_input("the fit has no draws yet: it stopped in warm-up");
}

}  // namespace

std::vector<std::string> element_names(const Layout& layout) {
  std::vector<std::string> names;
  for (const Variable& variable : layout.variables) {
    for (std::size_t k = 0; k < variable.size; ++k) names.push_back(variable.element_name(k));
  }
  return names;
}

inline namespace v1 {

std::string version() {
  return EPIWEAVE_VERSION;
}

const FitSummary& FitResult::Contents::summary() const {
  if (summary_) return *summary_;
  complete_result(result);
  return summary_.emplace(summarise(result));
}

const std::vector<ParameterSummary>& FitResult::Contents::parameters() const {
  if (!parameters_.empty()) return parameters_;
  for (const Parameter& parameter : summary().parameters) {
    const Estimate& e = parameter.estimate;
    parameters_.push_back({parameter.name, e.mean, e.sd, e.median, e.hpd_low, e.hpd_high,
                           e.mcse_mean, e.mixing.ess_bulk, e.ess_tail, e.mixing.rhat});
  }
  return parameters_;
}

FitResult::FitResult(const std::string& path)
    : contents_(std::make_shared<const Contents>(Result(path))) {
  contents_->parameters();  // Finds damage now.
}

FitResult::FitResult(std::shared_ptr<const Contents> contents) : contents_(std::move(contents)) {}

bool FitResult::converged() const {
  return contents_->summary().verdict.converged;
}

bool FitResult::finished() const {
  return contents_->result.provenance().finished;
}

std::size_t FitResult::chains() const {
  return contents_->result.chains();
}

std::size_t FitResult::draws_per_chain() const {
  return contents_->result.draws();
}

std::vector<std::string> FitResult::names() const {
  return element_names(contents_->result.layout());
}

std::vector<std::string> FitResult::units() const {
  return labels_of(contents_->result.data(), "constant_data", "unit");
}

const std::vector<ParameterSummary>& FitResult::parameters() const {
  return contents_->parameters();
}

std::string FitResult::summary_json() const {
  std::ostringstream json;
  print_summary_json(json, contents_->summary());
  return json.str();
}

std::string FitResult::summary_text() const {
  std::ostringstream text;
  print_summary(text, contents_->summary());
  return text.str();
}

std::vector<std::vector<double>> FitResult::draws(const std::string& name) const {
  const std::vector<std::string> all = names();
  const auto found = std::ranges::find(all, name);
  if (found == all.end()) fail_input("{} has no draws of '{}'", contents_->result.path(), name);
  return contents_->result.trace(found - all.begin());
}

std::vector<EdgeProbability> FitResult::edges() const {
  const EdgeList& graph = contents_->summary().graph;
  std::vector<EdgeProbability> rows;
  rows.reserve(graph.edges.size());
  for (const LikelyEdge& edge : graph.edges)
    rows.push_back({graph.ids[edge.from], graph.ids[edge.to], edge.probability});
  return rows;
}

std::vector<double> FitResult::edge_prior_probabilities() const {
  const std::vector<LikelyEdge>& edges = contents_->summary().graph.edges;
  std::vector<double> priors(edges.size());
  std::ranges::transform(edges, priors.begin(), &LikelyEdge::prior);
  return priors;
}

std::vector<ForecastQuantile> FitResult::forecast(std::size_t horizon,
                                                  std::optional<std::uint64_t> seed) const {
  const Result& result = contents_->result;
  check_whole("horizon", static_cast<double>(horizon), 1, kLongestHorizon);
  require_draws(result);
  QuantileForecast forecast = forecast_result(*bind_model(result), result, horizon, seed);
  if (forecast.locations.size() > 1) forecast.locations.push_back(forecast.total);
  std::vector<ForecastQuantile> rows;
  for (const LocationForecast& place : forecast.locations) {
    for (std::size_t step = 0; step < place.steps.size(); ++step) {
      for (std::size_t k = 0; k < kHubLevels.size(); ++k) {
        rows.push_back(
            {place.location, step + 1, forecast.times[step], kHubLevels[k], place.steps[step][k]});
      }
    }
  }
  return rows;
}

std::vector<std::string> FitResult::tables() const {
  contents_->summary();
  return export_names(contents_->result);
}

std::string FitResult::csv(const std::string& table) const {
  require_draws(contents_->result);
  check_name("what", table, tables());
  std::ostringstream text;
  write_export(text, contents_->result, contents_->summary(), table, false);
  return text.str();
}

std::string FitResult::report(const std::string& title, std::optional<std::size_t> horizon) const {
  if (horizon) check_whole("horizon", static_cast<double>(*horizon), 0, kLongestHorizon);
  Progress silent;
  return report_page(title, contents_->result, contents_->summary(), horizon, silent);
}

void FitResult::save(const std::string& path, bool force) const {
  const OutputFile out(path);
  if (out.exists() && !force) fail_input("{} exists. Overwrite it with force.", path);
  const Bytes image = contents_->result.image();
  out.replace([&] {
    std::ofstream file(out.scratch(), std::ios::binary);
    file.write(reinterpret_cast<const char*>(image.data()), std::ssize(image));
    file.close();
    if (!file) out.fail(std::strerror(errno));
  });
}

}  // namespace v1
}  // namespace epiweave
