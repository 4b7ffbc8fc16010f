#include <fmt/format.h>

#include <cmath>
#include <numeric>

#include "models/two_component/model/process.hpp"
#include "models/two_component/posterior/derived.hpp"
#include "models/two_component/posterior/episodes.hpp"

namespace epiweave::two_component {
namespace {

/// Stores the mean and sd of each shock, and returns the means.
std::vector<double> put_moments(const Posterior& posterior, Group& group) {
  const Spec& spec = posterior.spec;
  std::vector<double> means(spec.steps * spec.units), sds(means.size());
  double count = 0;
  for (std::size_t chain = 0; chain < posterior.draws.chains(); ++chain) {
    const ShockRecord record = posterior.shock_record(chain);
    count += record.count();
    for (std::size_t k = 0; k < record.sums().size(); ++k) {
      means[k] += record.sums()[k];
      sds[k] += record.squares()[k];
    }
  }
  for (std::size_t k = 0; k < means.size(); ++k) {
    means[k] /= count;
    sds[k] = std::sqrt(std::max(sds[k] / count - means[k] * means[k], 0.0));
  }
  group["mean"] = Array::matrix("time", "unit", spec.steps, spec.units, means);
  group["sd"] = Array::matrix("time", "unit", spec.steps, spec.units, std::move(sds));
  return means;
}

std::vector<Band> national_bands(const Spec& spec, const std::vector<State>& states) {
  std::vector<std::vector<double>> series;
  for (const State& state : states) {
    series.push_back(spec.shocks->national(state.shocks));
    series.back().resize(spec.steps);
  }
  return bands_of(series);
}

std::vector<Episode> episodes_of(const Spec& spec, const std::vector<State>& states,
                                 const std::vector<double>& shocks) {
  std::vector<double> endemic(shocks.size()), epidemic(shocks.size());
  const auto count = static_cast<double>(states.size());
  for (const State& state : states) {
    Process process(spec, spec.terms, state);
    const std::vector<double> counts = completed_counts(spec, state);
    for (std::size_t t = 1, k = 0; t <= spec.steps; ++t) {
      for (const MeanParts& mean : process.means(counts, t)) {
        endemic[k] += mean.endemic / count;
        epidemic[k++] += (mean.local + mean.imported) / count;
      }
    }
  }
  return find_episodes(spec, shocks, endemic, epidemic);
}

void put_episodes(const Spec& spec, const std::vector<Episode>& episodes,
                  PosteriorSummary& summary) {
  const auto name = [&](std::size_t unit) {
    return spec.data.names.empty() || spec.data.names[unit].empty() ? spec.data.units[unit]
                                                                    : spec.data.names[unit];
  };
  std::map<std::string, std::vector<std::string>> texts;
  std::map<std::string, std::vector<double>> numbers;
  for (const Episode& episode : episodes) {
    std::vector<std::string> names;
    names.reserve(episode.units.size());
    for (const std::size_t unit : episode.units) names.push_back(name(unit));
    texts["unit"].push_back(spec.data.units[episode.peak.unit]);
    texts["places"].push_back(listed(names));
    texts["first"].push_back(spec.data.times[episode.first]);
    texts["peak"].push_back(spec.data.times[episode.peak.time]);
    texts["last"].push_back(spec.data.times[episode.last]);
    numbers["n_units"].push_back(static_cast<double>(episode.units.size()));
    numbers["factor"].push_back(episode.factor);
    numbers["cases"].push_back(episode.cases);
    numbers["expected"].push_back(episode.expected);
  }
  for (auto& [key, values] : texts) summary["outbreaks"][key] = Array::labels("outbreak", values);
  for (auto& [key, values] : numbers) summary["outbreaks"][key] = Array::reals("outbreak", values);
  if (episodes.empty()) return;
  summary.note(fmt::format(
      "The largest shock beyond the national one lasted from {} to {}, with {:.0f} cases "
      "where {:.0f} were expected, in {}.",
      texts["first"][0], texts["last"][0], episodes[0].cases, episodes[0].expected,
      texts["places"][0]));
}

/// Light edges by the hundred can mimic a misfit of the background, and then press on the least
/// weight that their prior allows.
void check_edge_weight(const Spec& spec, const std::vector<State>& states,
                       PosteriorSummary& summary) {
  constexpr double kMargin = 1.05;
  if (!spec.infer_graph || !spec.blocks[kEdgeWeight].is_free()) return;
  const double least = spec.blocks[kEdgeWeight].priors[0].low();
  double mean = 0;
  for (const State& state : states)
    mean += state.parameters.scalar(kEdgeWeight) / static_cast<double>(states.size());
  if (mean > kMargin * least) return;
  const std::string warning = fmt::format(
      "edge_weight sits at {}, the least that its prior allows: the counts ask for many light "
      "edges. "
      "That is diffuse spread or a misfit of the background, so read single edges with caution, "
      "and "
      "the imported share as rough.",
      least);
  summary.warn(warning);
  summary["notes"]["edge_warnings"] = Array::labels("edge_warning", {warning});
}

}  // namespace

void summarise_shocks(const Posterior& posterior, const std::vector<State>& states,
                      PosteriorSummary& summary) {
  const Spec& spec = posterior.spec;
  Group& group = summary["shocks"];
  group["time"] = Array::labels("time", fitted_times(spec));
  group["unit"] = Array::labels("unit", spec.data.units);
  const std::vector<double> means = put_moments(posterior, group);
  put_bands(group, "national", national_bands(spec, states));
  if (spec.has(kRegionalRange)) {
    summary.note(fmt::format("regional_range is in {}.", spec.distance_unit));
  } else if (spec.units > 2) {
    summary.note(
        "The shocks have no regional part, since nothing says which units are near each other. "
        "Give coordinates in --units, or --borders FILE.");
  }
  if (spec.prior_only) return;
  put_episodes(spec, episodes_of(spec, states, means), summary);
  check_edge_weight(spec, states, summary);
}

}  // namespace epiweave::two_component
