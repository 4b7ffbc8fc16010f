#include "summary/groups.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "base/csv.hpp"
#include "base/error.hpp"

namespace epiweave {
namespace {

/// The row of each of `ids` in the units table; empty unless all have one.
std::vector<std::size_t> unit_rows(const Tree& tree, const std::vector<std::string>& ids) {
  std::map<std::string, std::size_t> row_of;
  const std::vector<std::string> known = labels_of(tree, "constant_data", "unit");
  for (std::size_t row = 0; row < known.size(); ++row) row_of.emplace(known[row], row);
  std::vector<std::size_t> rows;
  for (const std::string& id : ids) {
    const auto found = row_of.find(id);
    if (found == row_of.end()) return {};
    rows.push_back(found->second);
  }
  return rows;
}

EdgeList given_edge_list(const Tree& tree) {
  EdgeList list;
  list.given = true;
  list.ids = labels_of(tree, "observed_data", "unit");
  list.names = unit_names(tree, list.ids);
  const auto from = numbers_of(tree, "constant_data", "given_edge_from");
  const auto to = numbers_of(tree, "constant_data", "given_edge_to");
  for (std::size_t k = 0; k < std::min(from.size(), to.size()); ++k) {
    list.edges.push_back(
        {unit_position(from[k], list.ids.size()), unit_position(to[k], list.ids.size()), 1, 1, 1});
  }
  return list;
}

}  // namespace

std::span<const double> numbers_of(const Tree& tree, std::string_view group,
                                   std::string_view name) {
  const Array* array = tree.find(group, name);
  return array != nullptr ? array->numbers : std::span<const double>();
}

std::vector<std::string> labels_of(const Tree& tree, std::string_view group,
                                   std::string_view name) {
  const Array* array = tree.find(group, name);
  if (array == nullptr) return {};
  std::vector<std::string> labels = array->texts;
  for (const double number : array->numbers) labels.push_back(csv_number(number));
  return labels;
}

std::vector<std::pair<std::string, double>> scalars_of(const Tree& tree, std::string_view group) {
  std::vector<std::pair<std::string, double>> scalars;
  const auto arrays = tree.groups.find(group);
  if (arrays == tree.groups.end()) return scalars;
  for (const auto& [name, array] : arrays->second) {
    if (array.dimensions.empty() && array.numbers.size() == 1) {
      scalars.emplace_back(name, array.numbers[0]);
    }
  }
  return scalars;
}

std::vector<double> unit_numbers(const Tree& tree, const std::vector<std::string>& ids,
                                 std::string_view column) {
  const std::span<const double> all = numbers_of(tree, "constant_data", column);
  std::vector<double> values;
  for (const std::size_t row : unit_rows(tree, ids)) {
    if (row >= all.size()) return {};
    values.push_back(all[row]);
  }
  return values;
}

std::vector<std::string> unit_names(const Tree& tree, const std::vector<std::string>& ids) {
  const std::vector<std::string> all = labels_of(tree, "constant_data", "name");
  const std::vector<std::size_t> rows = unit_rows(tree, ids);
  std::vector<std::string> names = ids;
  for (std::size_t k = 0; k < rows.size(); ++k) {
    if (rows[k] < all.size() && !all[rows[k]].empty()) names[k] = all[rows[k]];
  }
  return names;
}

std::size_t unit_position(double position, std::size_t count) {
  if (position >= 0 && position < static_cast<double>(count)) {
    return static_cast<std::size_t>(position);
  }
  fail_input("the result is damaged: it refers to unit {} of {}", position, count);
}

std::size_t EdgeList::count_above(double probability) const {
  return std::ranges::count_if(
      edges, [&](const LikelyEdge& edge) { return edge.probability > probability; });
}

EdgeList edge_list(const Tree& tree) {
  if (tree.find("constant_data", "given_edge_from") != nullptr) return given_edge_list(tree);
  EdgeList list;
  list.ids = labels_of(tree, "graph", "unit");
  list.names = unit_names(tree, list.ids);
  const auto from = numbers_of(tree, "graph", "edge_from");
  const auto to = numbers_of(tree, "graph", "edge_to");
  const auto probability = numbers_of(tree, "graph", "edge_probability");
  const auto by_chain = numbers_of(tree, "graph", "edge_probability_by_chain");
  const auto prior = numbers_of(tree, "graph", "edge_prior_probability");
  const std::size_t pairs = std::min({from.size(), to.size(), probability.size()});
  for (std::size_t pair = 0; pair < pairs; ++pair) {
    const double pooled = probability[pair];
    if (std::isnan(pooled) || pooled <= 0) continue;
    LikelyEdge edge{unit_position(from[pair], list.ids.size()),
                    unit_position(to[pair], list.ids.size()), pooled, pooled, pooled};
    for (std::size_t k = pair; k < by_chain.size(); k += pairs) {
      edge.lowest = std::min(edge.lowest, by_chain[k]);
      edge.highest = std::max(edge.highest, by_chain[k]);
    }
    if (pair < prior.size()) edge.prior = prior[pair];
    list.edges.push_back(edge);
  }
  std::ranges::stable_sort(list.edges, std::greater<>(), &LikelyEdge::probability);
  return list;
}

std::vector<std::pair<std::string, double>> case_shares(const Tree& tree) {
  std::vector<std::pair<std::string, double>> shares;
  double total = 0;
  for (const char* part : {"endemic", "local", "imported"}) {
    if (tree.find("fitted", part) == nullptr) continue;
    double sum = 0;
    for (const double cases : numbers_of(tree, "fitted", part))
      sum += std::isnan(cases) ? 0 : cases;
    shares.emplace_back(part, sum);
    total += sum;
  }
  if (total <= 0) return {};
  for (auto& share : shares) share.second /= total;
  return shares;
}

std::vector<double> shocks_beyond_national(const Tree& tree) {
  const auto mean = numbers_of(tree, "shocks", "mean");
  const auto national = numbers_of(tree, "shocks", "national_mean");
  const std::size_t units = labels_of(tree, "shocks", "unit").size();
  const std::size_t times = labels_of(tree, "shocks", "time").size();
  if (mean.size() != times * units || national.size() != times) return {};
  std::vector<double> field(mean.size());
  for (std::size_t k = 0; k < field.size(); ++k) {
    field[k] = mean[k] - national[k / units];
    if (!std::isfinite(field[k])) return {};
  }
  return field;
}

std::vector<RegionalShock> regional_shocks(const Tree& tree) {
  using Shock = RegionalShock;
  std::vector<Shock> shocks(labels_of(tree, "outbreaks", "unit").size());
  for (const auto& [name, member] :
       {std::pair{"unit", &Shock::unit}, std::pair{"places", &Shock::places},
        std::pair{"first", &Shock::first}, std::pair{"peak", &Shock::peak},
        std::pair{"last", &Shock::last}}) {
    const std::vector<std::string> texts = labels_of(tree, "outbreaks", name);
    for (std::size_t k = 0; k < std::min(texts.size(), shocks.size()); ++k)
      shocks[k].*member = texts[k];
  }
  for (const auto& [name, member] :
       {std::pair{"n_units", &Shock::units}, std::pair{"factor", &Shock::factor},
        std::pair{"cases", &Shock::cases}, std::pair{"expected", &Shock::expected}}) {
    const auto numbers = numbers_of(tree, "outbreaks", name);
    for (std::size_t k = 0; k < shocks.size(); ++k)
      shocks[k].*member = k < numbers.size() ? numbers[k] : NAN;
  }
  return shocks;
}

std::size_t retunings(const Tree& tree) {
  const auto by_chain = numbers_of(tree, "sampler", "retunings");
  return by_chain.empty() ? 0 : static_cast<std::size_t>(std::ranges::max(by_chain));
}

std::vector<MoveShare> move_shares(const Tree& tree) {
  const auto enabled = numbers_of(tree, "sampler", "enabled");
  const auto seconds = numbers_of(tree, "sampler", "seconds");
  std::vector<MoveShare> moves;
  for (const std::string& name : labels_of(tree, "sampler", "move"))
    moves.push_back({name, moves.size() >= enabled.size() || enabled[moves.size()] != 0});
  if (moves.empty()) return moves;
  double total = 0;
  for (std::size_t k = 0; k < seconds.size(); ++k) {
    moves[k % moves.size()].share += seconds[k];
    total += seconds[k];
  }
  for (MoveShare& move : moves) move.share = total > 0 ? move.share / total : 0;
  return moves;
}

}  // namespace epiweave
