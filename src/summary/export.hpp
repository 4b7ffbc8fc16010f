#pragma once

#include <iosfwd>
#include <string>
#include <vector>

#include "base/csv.hpp"
#include "base/tree.hpp"
#include "mcmc/draws.hpp"
#include "summary/summary.hpp"

namespace epiweave {

/// `chain,draw` and the monitored elements, or every element. Chains and draws count from 0, as in
/// the result file. Memory does not grow with the number of draws.
void export_draws(std::ostream& out, const Layout& layout, const DrawSource& draws, bool every);

CsvTable export_estimates(const std::vector<Parameter>& parameters);
CsvTable export_edges(const EdgeList& graph);

/// The names that `export_table` takes for this tree.
std::vector<std::string> exportable_tables(const Tree& tree);
/// One of `exportable_tables`: a view such as `lambda`, or a whole group.
CsvTable export_table(const Tree& tree, const std::string& name);

/// Every unit as a node, with what the units table says of it, and the edges' probabilities.
void export_graphml(std::ostream& out, const Tree& tree, const EdgeList& graph);

}  // namespace epiweave
