#include "graph/rewiring.hpp"

#include <cmath>

#include "graph/statistics.hpp"

namespace epiweave {

double rewire_to_assortativity(Graph& graph, double target, double tolerance, Random& random) {
  double now = degree_assortativity(graph);
  if (std::isnan(now)) return now;
  std::vector<Edge> edges = graph.edges();
  const auto degree = [&](int node) { return static_cast<double>(graph.degree(node)); };
  double sum = 0, squares = 0;
  for (const auto& [from, to] : edges) {
    sum += degree(from) + degree(to);
    squares += degree(from) * degree(from) + degree(to) * degree(to);
  }
  // A swap changes only the sum over edges of the product of the degrees.
  const double per_product = 2 / (squares - sum * sum / static_cast<double>(2 * edges.size()));
  const auto attempt = [&] {
    Edge& first = edges[random.below(edges.size())];
    Edge& second = edges[random.below(edges.size())];
    if (random.bernoulli(0.5)) std::swap(second.from, second.to);
    const auto [a, b] = first;
    const auto [c, d] = second;
    const double next = now + per_product * (degree(a) - degree(c)) * (degree(d) - degree(b));
    if (std::abs(next - target) >= std::abs(now - target)) return;
    if (a == d || c == b || graph.has_edge(a, d) || graph.has_edge(c, b)) return;
    graph.remove_edge(a, b);
    graph.remove_edge(c, d);
    graph.add_edge(a, d);
    graph.add_edge(c, b);
    std::swap(first.to, second.to);
    now = next;
  };
  const std::size_t round = 5 * edges.size() + 10'000;
  for (double before = HUGE_VAL; std::abs(now - before) > tolerance / 2;) {
    before = now;
    for (std::size_t k = 0; k < round && std::abs(now - target) > tolerance; ++k) attempt();
  }
  return degree_assortativity(graph);
}

}  // namespace epiweave
