#pragma once

#include <span>
#include <vector>

#include "graph/graph.hpp"

namespace epiweave {

/// For each site, the distinct members (people, or nodes) that it covers.
using SiteMembers = std::vector<std::vector<int>>;

struct Sentinel {
  int site = 0;
  double covered = 0;  ///< The share that this site and those before it cover.
};

/// The greedy dominating set: adds the site that covers the most weight not yet covered, the
/// earliest of equals, until `share` of all the members' `weights` is covered or no site adds any.
std::vector<Sentinel> greedy_cover(const SiteMembers& sites, const std::vector<double>& weights,
                                   double share);

/// The same where each node covers itself and its neighbours. Of several graphs on the same nodes,
/// such as a posterior's, the share is the mean over them.
std::vector<Sentinel> dominating_nodes(std::span<const Graph> graphs,
                                       const std::vector<double>& weights, double share);

/// Links the people who visit the same location.
Graph contact_graph(const SiteMembers& visitors, int people);

}  // namespace epiweave
