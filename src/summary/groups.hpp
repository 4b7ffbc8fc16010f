#pragma once

// Reading the derived groups that docs/development.md lists. A model may leave out any array.

#include <cmath>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "base/tree.hpp"

namespace epiweave {

/// Empty if the array is absent.
std::span<const double> numbers_of(const Tree& tree, std::string_view group, std::string_view name);
/// The array's elements as text, also if it holds numbers. Empty if it is absent.
std::vector<std::string> labels_of(const Tree& tree, std::string_view group, std::string_view name);
/// The group's scalars, by name.
std::vector<std::pair<std::string, double>> scalars_of(const Tree& tree, std::string_view group);

/// A column of the units table, in the order of `ids`; empty unless it covers them all.
std::vector<double> unit_numbers(const Tree& tree, const std::vector<std::string>& ids,
                                 std::string_view column);
/// The name of each of `ids` in the units table, or else the id.
std::vector<std::string> unit_names(const Tree& tree, const std::vector<std::string>& ids);
/// Turns a stored position into an index below `count`, or throws an InputError.
std::size_t unit_position(double position, std::size_t count);

/// An algorithm of the sampler, with its share of all chains' time after warm-up.
struct MoveShare {
  std::string name;
  bool enabled = true;
  double share = 0;
};

/// Empty for a model whose sampler has no plan.
std::vector<MoveShare> move_shares(const Tree& tree);
/// The most times that any chain had to tune again on resuming.
std::size_t retunings(const Tree& tree);

struct LikelyEdge {
  std::size_t from = 0;
  std::size_t to = 0;
  double probability = 0;
  double lowest = 0;  ///< Among the chains' own estimates, like `highest`.
  double highest = 0;
  double prior = NAN;  ///< Without the pair's counts. Older results do not hold it.
};

struct EdgeList {
  std::vector<std::string> ids;
  std::vector<std::string> names;
  std::vector<LikelyEdge> edges;  ///< Those with a probability above 0, the likeliest first.
  bool given = false;             ///< Fixed by the user, so every probability is 1.

  std::size_t count_above(double probability) const;
  bool has_priors() const { return !edges.empty() && !std::isnan(edges[0].prior); }
};

/// Empty for a fit without a graph.
EdgeList edge_list(const Tree& tree);

/// The shares of all fitted cases that are endemic, local and imported, for the parts present.
std::vector<std::pair<std::string, double>> case_shares(const Tree& tree);

inline bool has_shocks(const Tree& tree) {
  return tree.find("shocks", "mean") != nullptr;
}

/// The logarithm of each shock less the national one, by [time * units + unit]. Empty if unknown.
std::vector<double> shocks_beyond_national(const Tree& tree);

/// A run of times in which the shocks of some near units stand well above their usual level.
struct RegionalShock {
  std::string unit;    ///< The id at the peak.
  std::string places;  ///< The names of the units, the most affected first.
  std::string first, peak, last;
  double units = 0;
  double factor = 0;  ///< On the background, at the peak.
  double cases = 0;
  double expected = 0;  ///< Without it.
};

/// The group `outbreaks`, the strongest first.
std::vector<RegionalShock> regional_shocks(const Tree& tree);

}  // namespace epiweave
