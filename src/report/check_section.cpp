#include <algorithm>

#include "report/plot.hpp"
#include "report/sections.hpp"
#include "summary/tables.hpp"

namespace epiweave {
namespace {

void add_p_value_figure(Page& page, const Tree& tree) {
  constexpr double kRow = 22;
  const std::vector<std::string> names = labels_of(tree, "predictive_checks", "statistic");
  const Series p_values = numbers_of(tree, "predictive_checks", "p_value");
  if (names.empty() || p_values.size() != names.size()) return;
  const Frame frame{290, 6, 480, kRow * static_cast<double>(names.size())};
  Svg svg(frame.bottom() + 42);
  const Plot plot(svg, frame,
                  {0,
                   1,
                   {{0, "0"}, {0.25, "0.25"}, {0.5, "0.5"}, {0.75, "0.75"}, {1, "1"}},
                   "Bayesian p-value"},
                  {});
  for (const double start : {0.0, 1 - kMisfitTail}) {
    svg.box({plot.at(start, 0).x, frame.top, kMisfitTail * frame.width, frame.height},
            {colour::kRed, 0, 0.18});
  }
  for (std::size_t k = 0; k < names.size(); ++k) {
    const double middle = frame.top + kRow * (static_cast<double>(k) + 0.5);
    const bool misfit = is_misfit(p_values[k]);
    svg.text({frame.left - 10, middle}, shortened(names[k], 44), {"end", misfit ? "alarm" : ""});
    svg.line({{frame.left, middle}, {frame.right(), middle}}, {colour::kGrid, 0.8});
    svg.dots({{plot.at(p_values[k], 0).x, middle}}, {misfit ? colour::kRed : colour::kBlue, 8});
  }
  page.figure(svg,
              "Posterior predictive checks. Each statistic of the data is compared with the same "
              "statistic of data simulated from the fit. In the shaded margins, the model does not "
              "reproduce that feature of the data.");
}

}  // namespace

void add_check_section(Page& page, const Tree& tree) {
  page.section("Does the model fit?");
  add_p_value_figure(page, tree);
  page.table(check_table(tree), "The statistics, as observed and as replicated by the model.");
  page.table(score_table(tree), std::string("Scores for comparing fits of the same data. ") +
                                    (has_shocks(tree) ? kWaicWithShocks : ""));
}

}  // namespace epiweave
