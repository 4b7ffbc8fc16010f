#pragma once

#include <string>
#include <vector>

#include "base/options.hpp"
#include "graph/sentinels.hpp"

namespace epiweave {

/// What `graph stats` describes.
struct NetworkSource {
  std::string kind;  ///< edges, people-location or fit.
  /// One graph, or a fit's draws. Of a people-location table, who meets whom.
  std::vector<Graph> graphs;
  /// Where sentinels may stand: the locations, or else the nodes.
  std::vector<std::string> sites;
  SiteMembers visitors{};            ///< By location.
  std::vector<double> population{};  ///< By node, if known.
};

/// Tells the three kinds apart by content, or by `--people-location`. Takes `--draws` of a fit.
NetworkSource read_network_source(const std::string& path, const Options& options);

}  // namespace epiweave
