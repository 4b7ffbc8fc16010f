#include <fmt/format.h>

#include "graph/perron.hpp"
#include "report/sections.hpp"

namespace epiweave {

void add_link_removal_section(Page& page, const Tree& tree) {
  constexpr std::size_t kLinks = 10;
  if (numbers_of(tree, "next_generation", "cases").empty()) return;
  const std::vector<std::string> names =
      unit_names(tree, labels_of(tree, "next_generation", "unit"));
  const auto column = [&](const char* name) { return tree.at("next_generation", name).numbers; };
  const SparseMatrix matrix = sparse_matrix(static_cast<int>(names.size()), column("source"),
                                            column("target"), column("cases"));
  TextTable table{.header = {"Between", "and", "Reproduction number without it", "Lower by"},
                  .text_columns = 2};
  double whole = 0;
  for (const LinkRemoval& link : rank_link_removals(matrix, kLinks)) {
    whole = link.eigenvalue + link.drop;
    table.rows.push_back({names[link.from], names[link.to], rounded(link.eigenvalue, 4),
                          percent(link.drop / whole)});
  }
  page.section("Links that matter most");
  page.table(table, fmt::format("The links whose removal would lower spread the most, each taken "
                                "out alone. With all links, the reproduction number of the mean "
                                "next-generation matrix is {}. This is what the model implies, not "
                                "a measured effect of an intervention.",
                                rounded(whole, 4)));
}

}  // namespace epiweave
