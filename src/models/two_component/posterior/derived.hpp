#pragma once

// What is computed from the draws: the groups that docs/development.md lists, and forecasts.

#include "models/common/posterior_summary.hpp"
#include "models/two_component/model/shock_record.hpp"

namespace epiweave::two_component {

/// The running moments of several chains' ShockRecords.
struct ShockMoments {
  double count = 0;
  std::vector<double> sums, squares;

  void add(const ShockRecord& record);
};

/// Posterior means of the two parts of each expected count, by [(time - 1) * units + unit].
struct FittedParts {
  std::vector<double> endemic, epidemic;
};

/// A fit's draws, with what it takes to read them.
struct Posterior {
  const Spec& spec;
  const Recorder& recorder;
  const DrawSource& draws;

  /// At most `most` states, evenly spread over the chains. With shocks they are among the few that
  /// the chains kept whole, and the same reading of their records can fill `moments`.
  std::vector<State> states(std::size_t most, ShockMoments* moments = nullptr) const;
  ShockRecord shock_record(std::size_t chain) const;
};

/// `graph` and the lambda of `infectivity`, from every draw.
void summarise_draws(const Posterior& posterior, PosteriorSummary& summary);
/// `next_generation` and the reproduction number of `infectivity`.
void summarise_spread(const Spec& spec, const std::vector<State>& states,
                      PosteriorSummary& summary);
/// `fitted`, `predictive_checks` and `information`.
FittedParts summarise_fit(const Spec& spec, const std::vector<State>& states, Random random,
                          PosteriorSummary& summary);
/// `shocks`.
void summarise_shocks(const Spec& spec, const std::vector<State>& states,
                      const ShockMoments& moments, PosteriorSummary& summary);
/// `outbreaks`.
void summarise_outbreaks(const Spec& spec, const ShockMoments& moments, const FittedParts& fitted,
                         PosteriorSummary& summary);
/// `holdout`.
void summarise_holdout(const Spec& spec, std::vector<State> states, Random random,
                       PosteriorSummary& summary);

Forecast forecast(const Posterior& posterior, std::size_t horizon, Random random);

/// Stores NAME_mean, NAME_low and NAME_high by time.
void put_bands(Group& group, const std::string& name, const std::vector<Band>& bands);
/// The labels of t = 1..T.
std::vector<std::string> fitted_times(const Spec& spec);
/// The first few of `items`, and how many more there are.
std::string listed(std::vector<std::string> items);

}  // namespace epiweave::two_component
