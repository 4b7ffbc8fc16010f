#pragma once

#include <vector>

#include "graph/graph.hpp"
#include "mcmc/random.hpp"

namespace epiweave {

struct PlanePoint {
  double x = 0;
  double y = 0;
};

/// Places the nodes in the unit square, linked ones close together (Fruchterman and Reingold,
/// 1991). Past a thousand nodes, the repulsion is estimated from a sample of them.
std::vector<PlanePoint> force_layout(const Graph& graph, Random random = Random(1));

}  // namespace epiweave
