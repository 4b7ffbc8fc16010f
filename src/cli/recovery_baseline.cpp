#include "cli/recovery_baseline.hpp"

#include <algorithm>
#include <cmath>

#include "base/error.hpp"
#include "base/special.hpp"
#include "graph/recovery.hpp"
#include "models/two_component/model/distances.hpp"

namespace epiweave {
namespace {

two_component::Distances distances_if_any(const two_component::Data& data) {
  try {
    return two_component::unit_distances(data, "units");
  } catch (const InputError&) {
    return {};  // A fit that uses no distances may lack some.
  }
}

/// Empty unless all are known and they differ.
std::vector<double> log_populations(const two_component::Data& data) {
  if (!data.by_unit.contains("population")) return {};
  std::vector<double> sizes = data.by_unit.at("population");
  if (!std::ranges::all_of(sizes, [](double size) { return size > 0; })) return {};
  const auto [least, most] = std::ranges::minmax(sizes);
  if (least == most) return {};
  for (double& size : sizes) size = std::log(size / most);
  return sizes;
}

std::string baseline_method(const two_component::Distances& distances, double power) {
  if (distances.values.empty()) return "the product of their populations";
  if (power == 0) return fmt::format("distance alone, in {}", distances.unit);
  return fmt::format("(product of populations)^{} / distance in {}", power, distances.unit);
}

}  // namespace

std::optional<RecoveryBaseline> recovery_baseline(const Tree& data,
                                                  std::span<const std::uint32_t> known) {
  const two_component::Data given = two_component::from_tree(data);
  const std::size_t units = given.units.size();
  const two_component::Distances distances = distances_if_any(given);
  const std::vector<double>& apart = distances.values;
  const std::vector<double> sizes = log_populations(given);
  std::optional<RecoveryBaseline> best;
  std::vector<double> scores(pair_count(units));
  for (const double power : {0.0, 0.25, 0.5, 1.0}) {
    if (power == 0 ? apart.empty() : sizes.empty()) continue;
    for (std::size_t pair = 0; pair < scores.size(); ++pair) {
      const auto [from, to] = pair_at(pair);
      double score = power == 0 ? 0 : power * (sizes[from] + sizes[to]);
      if (!apart.empty())
        score -= std::log(std::max(apart[from * units + to] + apart[to * units + from], 1e-12));
      scores[pair] = logistic(score);  // Only the order counts.
    }
    const EdgeRecovery recovery = score_recovery(scores, known);
    if (recovery.auc > (best ? best->auc : -1))
      best = {baseline_method(distances, power), recovery.auc, recovery.average_precision};
  }
  return best;
}

}  // namespace epiweave
