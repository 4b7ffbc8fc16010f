#include "graph/small_world.hpp"

namespace epiweave {

SmallWorld compare_with_random(const GraphStatistics& statistics, int random_graphs,
                               Random& random) {
  constexpr std::size_t kPathSamples = 64;
  SmallWorld world{.random_transitivity = statistics.density};
  const std::size_t pairs = pair_count(statistics.nodes);
  for (int k = 0; k < random_graphs; ++k) {
    // Floyd's way of sampling without replacement: one draw for each edge, however dense.
    Graph graph(statistics.nodes);
    for (std::size_t last = pairs - statistics.edges; last < pairs; ++last) {
      const Edge drawn = pair_at(random.below(last + 1));
      if (!graph.add_edge(drawn.from, drawn.to))
        graph.add_edge(pair_at(last).from, pair_at(last).to);
    }
    world.random_path_length +=
        graph_statistics(graph, kPathSamples, Random(random())).mean_path_length / random_graphs;
  }
  world.transitivity_ratio = statistics.transitivity / world.random_transitivity;
  world.path_length_ratio = statistics.mean_path_length / world.random_path_length;
  world.sigma = world.transitivity_ratio / world.path_length_ratio;
  return world;
}

}  // namespace epiweave
