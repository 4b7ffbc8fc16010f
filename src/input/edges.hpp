#pragma once

#include <string>
#include <vector>

#include "base/options.hpp"
#include "graph/graph.hpp"

namespace epiweave {

/// Reads an edge list (`from,to`), an adjacency matrix, an INLA or GAL file, or the borders of
/// GeoJSON outlines, over the units `ids`. An unknown unit is an error. The path `borders` stands
/// for `--shapes`.
Graph read_graph(const std::string& path, const std::vector<std::string>& ids,
                 const Options& options, std::vector<std::string>& notes);

/// Reads an edge list with a column of weights, or a matrix, into [from * ids.size() + to]. A pair
/// has only the direction that it is listed in.
std::vector<double> read_directed_weights(const std::string& path,
                                          const std::vector<std::string>& ids,
                                          const Options& options, std::vector<std::string>& notes);

struct NamedGraph {
  std::vector<std::string> ids;
  Graph graph;
};

/// The same, with the nodes that the file names, in order of appearance.
NamedGraph read_named_graph(const std::string& path, const Options& options,
                            std::vector<std::string>& notes);

}  // namespace epiweave
