#pragma once

// Networks of known shape. The first three follow Mohler's lecture notes (2.3 and 2.5), and the
// rest the M1 Writeup (3.1). docs/networks.md lists where they depart from those texts.

#include <vector>

#include "graph/graph.hpp"
#include "graph/layout.hpp"
#include "mcmc/random.hpp"

namespace epiweave {

/// Links each pair independently, in time proportional to the number of edges.
Graph erdos_renyi_graph(int nodes, double probability, Random& random);

/// From a complete graph on `attachments` + 1 nodes, each new node links to `attachments` older
/// ones, chosen in proportion to their degrees. With one attachment this is the scale-free tree.
Graph barabasi_albert_graph(int nodes, int attachments, Random& random);

/// Shalizi and Thomas's network: people with like traits, which lie in [0, 1], tend to be
/// acquainted, and each names up to `friends` acquaintances, preferring middling traits.
std::vector<Edge> named_friends(const std::vector<double>& traits, int friends, Random& random);
/// Two people are linked if either names the other.
Graph homophily_graph(const std::vector<double>& traits, int friends, Random& random);

struct PlacedGraph {
  Graph graph;
  std::vector<PlanePoint> points;
};

/// Uniform points in the unit square, each linked to its nearest `neighbours`.
PlacedGraph nearest_neighbour_graph(int nodes, int neighbours, Random& random);
/// A path whose nodes carry more and more leaves. Needs 2 nodes.
PlacedGraph starred_alley_graph(int nodes);
/// A cycle, with 5% of its nodes crowded into one gap. Needs 3 nodes.
PlacedGraph ring_graph(int nodes);
/// The squarest full grid, which for a prime number of nodes is a path.
PlacedGraph grid_graph(int nodes);
/// Two grids, joined only through a small nearest-neighbour graph. Needs 3 nodes.
PlacedGraph bowtie_graph(int nodes, int neighbours, Random& random);

}  // namespace epiweave
