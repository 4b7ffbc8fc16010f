#pragma once

// What the commands for networks, matrices, outbreaks and concentration share.

#include <iosfwd>
#include <nlohmann/json_fwd.hpp>
#include <string>
#include <vector>

#include "base/options.hpp"
#include "graph/graph.hpp"
#include "mcmc/random.hpp"
#include "store/result.hpp"

namespace epiweave {

using Findings = nlohmann::ordered_json;

/// On standard output. NaN becomes null.
void print_findings(const Findings& findings);
/// Five significant digits, a whole number in full, or "undefined".
std::string readable_number(double value);
/// Aligned columns on standard output, the first to the left and the others to the right.
void print_columns(const std::vector<std::vector<std::string>>& rows);
/// On standard error.
void print_remarks(const std::vector<std::string>& notes);

/// `own`, then `--json` and the options that settle an ambiguous table.
std::vector<OptionSpec> with_reading_options(std::vector<OptionSpec> own);

/// The stream of `--seed`, which no chain or simulation shares.
Random seeded_stream(const Options& options);

/// Not a bare number, which a reader could take for a count or a row name.
std::string generated_id(int node);
void write_generated_edges(std::ostream& out, const Graph& graph);

/// Whether the file is HDF5, and so to be opened as a result.
bool looks_like_result(const std::string& path);
/// As open_draws, with a warning if the fit has not converged.
Result open_checked_fit(const std::string& path);
/// The ids of a fit's units. Throws an InputError unless its draws hold graphs.
std::vector<std::string> sampled_graph_units(const Result& result);

/// The edge list at `path`, over the units of `--units` if that is set, so that isolated ones
/// count. `population` is empty unless that table has one.
struct ListedNetwork {
  std::vector<std::string> ids;
  Graph graph;
  std::vector<double> population{};
};
ListedNetwork read_network(const std::string& path, const Options& options);

}  // namespace epiweave
