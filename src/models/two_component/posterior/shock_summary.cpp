#include <fmt/format.h>

#include <cmath>
#include <numeric>

#include "models/two_component/posterior/derived.hpp"
#include "models/two_component/posterior/episodes.hpp"

namespace epiweave::two_component {
namespace {

std::vector<double> mean_shocks(const ShockMoments& moments) {
  std::vector<double> means = moments.sums;
  for (double& mean : means) mean /= moments.count;
  return means;
}

void put_moments(const Spec& spec, const ShockMoments& moments, Group& group) {
  std::vector<double> means = mean_shocks(moments), sds(means.size());
  for (std::size_t k = 0; k < means.size(); ++k)
    sds[k] = std::sqrt(std::max(moments.squares[k] / moments.count - means[k] * means[k], 0.0));
  group["mean"] = Array::matrix("time", "unit", spec.steps, spec.units, std::move(means));
  group["sd"] = Array::matrix("time", "unit", spec.steps, spec.units, std::move(sds));
}

std::vector<Band> national_bands(const Spec& spec, const std::vector<State>& states) {
  std::vector<std::vector<double>> series;
  for (const State& state : states) {
    series.push_back(spec.shocks->national(state.shocks));
    series.back().resize(spec.steps);
  }
  return bands_of(series);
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

void summarise_shocks(const Spec& spec, const std::vector<State>& states,
                      const ShockMoments& moments, PosteriorSummary& summary) {
  Group& group = summary["shocks"];
  group["time"] = Array::labels("time", fitted_times(spec));
  group["unit"] = Array::labels("unit", spec.data.units);
  put_moments(spec, moments, group);
  put_bands(group, "national", national_bands(spec, states));
  if (spec.has(kRegionalRange)) {
    summary.note(fmt::format("regional_range is in {}.", spec.distance_unit));
  } else if (spec.units > 2) {
    summary.note(
        "The shocks have no regional part, since nothing says which units are near each other. "
        "Give coordinates in --units, or --borders FILE.");
  }
  if (!spec.prior_only) check_edge_weight(spec, states, summary);
}

void summarise_outbreaks(const Spec& spec, const ShockMoments& moments, const FittedParts& fitted,
                         PosteriorSummary& summary) {
  put_episodes(spec, find_episodes(spec, mean_shocks(moments), fitted.endemic, fitted.epidemic),
               summary);
}

}  // namespace epiweave::two_component
