#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>
#include <ostream>

#include "base/text.hpp"
#include "cli/concentration.hpp"
#include "cli/text_output.hpp"
#include "report/concentration_report.hpp"

namespace epiweave {

CountConcentration::CountConcentration(const CountTable& counts, const Options& options)
    : top_(hotspots_wanted(options)) {
  // Means over the observed times, so that a gap in reporting does not count as a lack of cases.
  std::vector<double> means, population;
  const bool populated = counts.unit_table && !counts.unit_table->population.empty();
  for (std::size_t unit = 0; unit < counts.units.size(); ++unit) {
    double total = 0, observed = 0;
    for (std::size_t cell = unit; cell < counts.counts.size(); cell += counts.units.size()) {
      if (std::isnan(counts.counts[cell])) continue;
      total += counts.counts[cell];
      ++observed;
    }
    if (observed == 0) continue;
    units_.push_back(counts.units[unit]);
    means.push_back(total / observed);
    if (populated) population.push_back(counts.unit_table->population[unit]);
  }
  if (means.size() < 2 || std::ranges::max(means) == 0) return;
  top_ = std::min(top_, means.size());
  by_unit_ = lorenz_curve(means, std::vector<double>(means.size(), 1));
  if (populated) by_population_ = lorenz_curve(means, population);
}

Findings CountConcentration::findings() const {
  if (!by_unit_) return nullptr;
  const auto describe = [&](const LorenzCurve& curve, const char* share) {
    std::vector<std::string> order;
    order.reserve(units_.size());
    for (const int unit : curve.order) order.push_back(units_[unit]);
    return Findings{
        {"gini", curve.gini},
        {"units_with_half", curve.units_holding(0.5)},
        {"top",
         {{"units", std::vector(order.begin(), order.begin() + static_cast<std::ptrdiff_t>(top_))},
          {share, curve.weight_share[top_]},
          {"case_share", curve.case_share[top_]}}},
        {"lorenz",
         {{"units", order}, {share, curve.weight_share}, {"case_share", curve.case_share}}}};
  };
  Findings found = describe(*by_unit_, "unit_share");
  found["by_population"] =
      by_population_ ? describe(*by_population_, "population_share") : Findings();
  return found;
}

std::string CountConcentration::text() const {
  if (!by_unit_) return "";
  std::string lines = fmt::format("Gini     {:.3f} over units", by_unit_->gini);
  if (by_population_)
    lines += fmt::format(", and {:.3f} allowing for population", by_population_->gini);
  lines += "\nLorenz  ";
  for (const double share : {0.25, 0.5, 0.75}) {
    lines += fmt::format(" {:.0f}%{} in {}{}", 100 * share, share == 0.25 ? " of cases are" : "",
                         by_unit_->units_holding(share), share == 0.75 ? "" : ",");
  }
  lines += fmt::format(" of the {} units\n", units_.size());
  const auto hotspots = [&](const LorenzCurve& curve) {
    std::vector<std::string> ids(top_);
    for (std::size_t k = 0; k < top_; ++k) ids[k] = units_[curve.order[k]];
    return fmt::format("{} hold {:.0f}% of cases", join(ids, ", "), 100 * curve.case_share[top_]);
  };
  lines += fmt::format("Hotspots {}\n", hotspots(*by_unit_));
  if (by_population_) {
    lines += fmt::format("         by incidence, {} and {:.0f}% of people\n",
                         hotspots(*by_population_), 100 * by_population_->weight_share[top_]);
  }
  return lines;
}

void CountConcentration::plot(const Options& options) const {
  if (!options.has("plot")) return;
  if (!by_unit_) options.reject("plot", "a Lorenz curve takes several units and at least one case");
  const std::string page =
      lorenz_page(join(options.list("counts"), ", "), *by_unit_, by_population_);
  TextOutput(options.text("plot"), options).write([&](std::ostream& out) { out << page; });
}

}  // namespace epiweave
