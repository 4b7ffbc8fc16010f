#include "report/unit_figures.hpp"

#include <algorithm>
#include <cmath>

#include "summary/groups.hpp"

namespace epiweave {

UnitFigures unit_figures(const Tree& tree) {
  // Below this, the column holds shares or thousands, as hhh4's data do, and not people.
  constexpr double kLeastPopulation = 100;
  const std::vector<std::string> ids = labels_of(tree, "observed_data", "unit");
  const std::size_t units = ids.size(), times = labels_of(tree, "observed_data", "time").size();
  const auto counts = numbers_of(tree, "observed_data", "counts");
  UnitFigures figures;
  if (counts.empty() || counts.size() != units * times) return figures;
  figures.cases.resize(units, NAN);
  std::vector<double> known(units);
  for (std::size_t k = 0; k < counts.size(); ++k) {
    if (std::isnan(counts[k])) continue;
    figures.cases[k % units] = std::fmax(figures.cases[k % units], 0) + counts[k];
    known[k % units] += 1;
  }
  const std::vector<double> people = unit_numbers(tree, ids, "population");
  if (std::ranges::any_of(people, [](double size) { return size >= kLeastPopulation; })) {
    for (std::size_t k = 0; k < units; ++k)
      figures.incidence.push_back(1e5 * figures.cases[k] * (static_cast<double>(times) / known[k]) /
                                  people[k]);
  }
  const auto endemic = numbers_of(tree, "fitted", "unit_endemic");
  const auto local = numbers_of(tree, "fitted", "unit_local");
  const auto imported = numbers_of(tree, "fitted", "unit_imported");
  if (std::min({endemic.size(), local.size(), imported.size()}) != units) return figures;
  for (std::size_t k = 0; k < units; ++k) {
    const double total = endemic[k] + local[k] + imported[k];
    figures.endemic.push_back(endemic[k] / total);
    figures.local.push_back(local[k] / total);
    figures.imported.push_back(imported[k] / total);
  }
  return figures;
}

}  // namespace epiweave
