#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/special.hpp"
#include "base/text.hpp"
#include "diagnostics/edge_agreement.hpp"
#include "models/two_component/posterior/derived.hpp"

namespace epiweave::two_component {
namespace {

/// The probability of each of `pairs` under the edge prior, averaged over the posterior of the
/// prior's own parameters: what would be expected of the pair without its counts.
std::vector<double> prior_probabilities(const Posterior& posterior,
                                        const std::vector<std::size_t>& pairs) {
  const Spec& spec = posterior.spec;
  const std::vector<Draw> draws = posterior.draws.spread(100);
  const auto all_pairs = static_cast<double>(pair_count(spec.units));
  std::vector<double> sums(pairs.size());
  for (const Draw& draw : draws) {
    const Parameters parameters = posterior.recorder.to_state(draw).parameters;
    const double learned = (spec.edge_prior.a + static_cast<double>(draw.members.size())) /
                           (spec.edge_prior.a + spec.edge_prior.b + all_pairs);
    const double base =
        logit(parameters.scalar(kEdgeDensity, spec.fixed_density.value_or(learned)));
    for (std::size_t k = 0; k < pairs.size(); ++k) {
      double log_odds = base;
      for (std::size_t term = 0; term < spec.edge_covariates.columns.size(); ++term)
        log_odds += parameters.values[kEdgeCoefficient][term] *
                    spec.edge_covariates.columns[term][pairs[k]];
      sums[k] += logistic(log_odds) / static_cast<double>(draws.size());
    }
  }
  return sums;
}

void report_edges(const Posterior& posterior, const EdgeCounts& edges, PosteriorSummary& summary) {
  const Spec& spec = posterior.spec;
  const auto draws = static_cast<double>(posterior.draws.draws());
  const auto& counts = edges.by_chain();
  const std::size_t chains = counts.size();
  std::vector<std::size_t> seen;
  std::vector<double> from, to, pooled, by_chain;
  for (std::size_t pair = 0; pair < counts[0].size(); ++pair) {
    double sum = 0;
    for (const auto& chain : counts) sum += chain[pair];
    if (sum == 0) continue;
    seen.push_back(pair);
    from.push_back(pair_at(pair).from);
    to.push_back(pair_at(pair).to);
    pooled.push_back(sum / (draws * static_cast<double>(chains)));
  }
  for (const auto& chain : counts) {
    for (const std::size_t pair : seen) by_chain.push_back(chain[pair] / draws);
  }
  const auto above = [&](double level) {
    return std::ranges::count_if(pooled, [&](double p) { return p > level; });
  };
  summary.note(
      fmt::format("Pairs of units that are more likely linked than not: {}. With a probability "
                  "above 0.9: {}.",
                  above(0.5), above(0.9)));
  Group& graph = summary["graph"];
  graph["unit"] = Array::labels("unit", spec.data.units);
  graph["edge_from"] = Array::integers("pair", from);
  graph["edge_to"] = Array::integers("pair", to);
  graph["edge_probability"] = Array::reals("pair", pooled);
  graph["edge_prior_probability"] = Array::reals("pair", prior_probabilities(posterior, seen));
  graph["edge_probability_by_chain"] =
      Array::matrix("chain", "pair", chains, seen.size(), std::move(by_chain));
  if (chains == 1) return;
  const EdgeAgreement agreement = edges.agreement(posterior.draws.draws());
  graph["chain_correlation"] = Array::scalar(agreement.correlation);
  graph["chain_difference"] = Array::scalar(agreement.largest_difference);
}

/// Means come from every draw, and intervals from an even sample.
class LambdaSums {
 public:
  LambdaSums(std::size_t steps, std::size_t draws)
      : sums_(steps), changes_(steps), every_(draws / 4000 + 1) {}

  void add(std::span<const double> lambda) {
    for (std::size_t t = 0; t < lambda.size(); ++t) {
      sums_[t] += lambda[t];
      if (t + 1 < lambda.size() && lambda[t] != lambda[t + 1]) changes_[t] += 1;
    }
    if (count_++ % every_ == 0) sample_.emplace_back(lambda.begin(), lambda.end());
  }

  void report(const Spec& spec, PosteriorSummary& summary) {
    const std::vector<std::string> times = fitted_times(spec);
    std::vector<Band> bands = bands_of(sample_);
    std::vector<std::string> likely;
    for (std::size_t t = 0; t < bands.size(); ++t) {
      bands[t].mean = sums_[t] / static_cast<double>(count_);
      changes_[t] /= static_cast<double>(count_);
      if (changes_[t] > 0.5) likely.push_back(times[t]);
    }
    Group& group = summary["infectivity"];
    group["time"] = Array::labels("time", times);
    group["changepoint_probability"] = Array::reals("time", changes_);
    put_bands(group, "lambda", bands);
    if (!spec.changepoints_vary()) return;
    summary.note(likely.empty() ? "No single time is more likely than not to be a change point."
                                : "Infectivity most likely changed after these times: " +
                                      listed(likely) + ".");
  }

 private:
  std::vector<double> sums_, changes_;
  std::vector<std::vector<double>> sample_;
  std::size_t every_, count_ = 0;
};

}  // namespace

void summarise_draws(const Posterior& posterior, PosteriorSummary& summary) {
  const auto& [spec, recorder, draws] = posterior;
  if (spec.infer_graph) {
    EdgeCounts edges(draws.chains(), recorder.layout().set_universe);
    draws.for_each_set([&](std::size_t chain, const auto& members) { edges.add(chain, members); });
    report_edges(posterior, edges, summary);
  }
  LambdaSums lambda(spec.steps, draws.chains() * draws.draws());
  if (recorder.layout().has("lambda_t")) {
    draws.for_each_value(recorder.layout().offset("lambda_t"), spec.steps,
                         [&](std::span<const double> values) { lambda.add(values); });
  } else {
    lambda.add(recorder.to_state(draws.read(0, 0)).parameters.lambda.by_time(spec.steps));
  }
  lambda.report(spec, summary);
}

void put_bands(Group& group, const std::string& name, const std::vector<Band>& bands) {
  for (const auto& [suffix, member] :
       {std::pair{"_mean", &Band::mean}, std::pair{"_low", &Band::low},
        std::pair{"_high", &Band::high}}) {
    std::vector<double> values(bands.size());
    std::ranges::transform(bands, values.begin(), member);
    group[name + suffix] = Array::reals("time", values);
  }
}

std::vector<std::string> fitted_times(const Spec& spec) {
  return {&spec.data.times[1], &spec.data.times[spec.steps] + 1};
}

std::string listed(std::vector<std::string> items) {
  constexpr std::size_t kMost = 8;
  const std::size_t count = items.size();
  items.resize(std::min(count, kMost));
  return join(items, ", ") + (count > kMost ? fmt::format(" and {} more", count - kMost) : "");
}

}  // namespace epiweave::two_component
