#include "run/sampler_group.hpp"

#include <numeric>

namespace epiweave {

Tree sampler_group(const std::vector<SamplerReport>& reports) {
  if (reports.empty() || reports[0].moves.empty()) return {};
  std::vector<std::string> settings, moves;
  std::vector<double> values, enabled, seconds, retunings;
  for (const auto& [name, value] : reports[0].plan) {
    settings.push_back(name);
    values.push_back(value);
  }
  for (const MoveTime& move : reports[0].moves) {
    moves.push_back(move.name);
    enabled.push_back(move.enabled ? 1 : 0);
  }
  for (const SamplerReport& report : reports) {
    for (const MoveTime& move : report.moves) seconds.push_back(move.seconds);
    retunings.push_back(static_cast<double>(report.retunings));
  }
  Tree tree;
  tree["sampler"] = {
      {"setting", Array::labels("setting", settings)},
      {"value", Array::reals("setting", values)},
      {"move", Array::labels("move", moves)},
      {"enabled", Array::integers("move", enabled)},
      {"seconds", Array::matrix("chain", "move", reports.size(), moves.size(), seconds)},
      {"retunings", Array::integers("chain", retunings)}};
  return tree;
}

double retunings_in(const Tree& tree) {
  const Array* counts = tree.find("sampler", "retunings");
  return counts == nullptr ? 0 : std::reduce(counts->numbers.begin(), counts->numbers.end());
}

}  // namespace epiweave
