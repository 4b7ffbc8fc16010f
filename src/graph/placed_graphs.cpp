#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>
#include <queue>

#include "graph/generators.hpp"

namespace epiweave {
namespace {

int divide_up(int number, int divisor) {
  return (number + divisor - 1) / divisor;
}

/// The largest divisor that is no more than the square root.
int shorter_side(int nodes) {
  int side = static_cast<int>(std::sqrt(nodes));
  while (nodes % side != 0) --side;
  return side;
}

PlacedGraph lattice(int nodes, int columns) {
  PlacedGraph grid{Graph(nodes), {}};
  for (int node = 0; node < nodes; ++node) {
    const int column = node % columns, row = node / columns;
    grid.points.push_back({static_cast<double>(column), static_cast<double>(row)});
    if (row > 0) grid.graph.add_edge(node, node - columns);
    if (column > 0) grid.graph.add_edge(node, node - 1);
  }
  return grid;
}

std::vector<int> order_by_x(const std::vector<PlanePoint>& points) {
  std::vector<int> order(points.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](int node) { return points[node].x; });
  return order;
}

/// Copies `part` into the next free nodes of `whole`, moved right by `shift`.
void append_part(PlacedGraph& whole, const PlacedGraph& part, double shift) {
  const int first = static_cast<int>(whole.points.size());
  for (const Edge& edge : part.graph.edges()) {
    whole.graph.add_edge(first + edge.from, first + edge.to);
  }
  for (const PlanePoint& point : part.points) whole.points.push_back({point.x + shift, point.y});
}

}  // namespace

PlacedGraph nearest_neighbour_graph(int nodes, int neighbours, Random& random) {
  PlacedGraph placed{Graph(nodes), std::vector<PlanePoint>(nodes)};
  for (PlanePoint& point : placed.points) point = {random.uniform(), random.uniform()};
  const std::vector<int> order = order_by_x(placed.points);
  std::vector<PlanePoint> sorted;
  sorted.reserve(nodes);
  for (const int node : order) sorted.push_back(placed.points[node]);

  for (int here = 0; here < nodes; ++here) {
    // Looks outward along x, until x alone puts a point beyond the farthest of those kept.
    std::priority_queue<std::pair<double, int>> nearest;
    const auto consider = [&](int there) {
      if (there < 0 || there >= nodes) return false;
      const double dx = sorted[there].x - sorted[here].x, dy = sorted[there].y - sorted[here].y;
      if (std::ssize(nearest) == neighbours) {
        if (dx * dx + dy * dy >= nearest.top().first) return dx * dx < nearest.top().first;
        nearest.pop();
      }
      nearest.emplace(dx * dx + dy * dy, there);
      return true;
    };
    bool left = true, right = true;
    for (int step = 1; left || right; ++step) {
      left = left && consider(here - step);
      right = right && consider(here + step);
    }
    for (; !nearest.empty(); nearest.pop()) {
      placed.graph.add_edge(order[here], order[nearest.top().second]);
    }
  }
  return placed;
}

PlacedGraph starred_alley_graph(int nodes) {
  // Hub i, from 1, has ceil(i / 2) leaves, and the last hubs take one each of what is left over.
  int hubs = 0, spare = nodes;
  while (spare >= 1 + divide_up(hubs + 1, 2)) spare -= 1 + divide_up(++hubs, 2);
  PlacedGraph alley{Graph(nodes), {}};
  for (int hub = 0; hub < hubs; ++hub) {
    alley.points.push_back({hub + 1.0, 0});
    if (hub > 0) alley.graph.add_edge(hub - 1, hub);
  }
  for (int hub = 0; hub < hubs; ++hub) {
    const int leaves = divide_up(hub + 1, 2) + (hub >= hubs - spare ? 1 : 0);
    for (int leaf = 0; leaf < leaves; ++leaf) {
      const int place = leaf / 2 + 1, places = divide_up(leaves, 2) + 1;
      const double angle = (leaf % 2 == 0 ? 1 : -1) * std::numbers::pi * place / places;
      alley.graph.add_edge(hub, static_cast<int>(alley.points.size()));
      alley.points.push_back({hub + 1 + 0.45 * std::cos(angle), 0.45 * std::sin(angle)});
    }
  }
  return alley;
}

PlacedGraph ring_graph(int nodes) {
  const int crowded = divide_up(nodes, 20), spaced = nodes - crowded;
  const double step = 2 * std::numbers::pi / (spaced + 1);
  const double radius = 1 / (2 * std::sin(step / 2));
  PlacedGraph ring{Graph(nodes), {}};
  for (int node = 0; node < nodes; ++node) {
    const double steps = node < spaced ? node : spaced - 1 + (node - spaced + 1.0) / crowded;
    ring.points.push_back({0 - radius * std::sin(steps * step), radius * std::cos(steps * step)});
    ring.graph.add_edge(node, (node + 1) % nodes);
  }
  return ring;
}

PlacedGraph grid_graph(int nodes) {
  return lattice(nodes, nodes / shorter_side(nodes));
}

PlacedGraph bowtie_graph(int nodes, int neighbours, Random& random) {
  const int wing_nodes = (nodes - divide_up(nodes, 10)) / 2, knot_nodes = nodes - 2 * wing_nodes;
  const int columns = shorter_side(wing_nodes), rows = wing_nodes / columns;
  const PlacedGraph wing = lattice(wing_nodes, columns);
  PlacedGraph knot = nearest_neighbour_graph(knot_nodes, neighbours, random);
  for (PlanePoint& point : knot.points) point = {point.x / 2, point.y / 2};
  const std::vector<int> order = order_by_x(knot.points);
  const double left = knot.points[order.front()].x, width = knot.points[order.back()].x - left;
  const double gap = knot_nodes > 1 ? width / 2 : 0.25;

  PlacedGraph bowtie{Graph(nodes), {}};
  append_part(bowtie, wing, 0);
  append_part(bowtie, knot, columns - 1 + gap - left);
  append_part(bowtie, wing, columns - 1 + width + 2 * gap);
  // The middle third of each wing's inner side links to the nearest fifth of the knot.
  const int linked_rows = divide_up(rows, 3), first_row = std::max(rows - 2 * linked_rows, 0);
  for (int row = first_row; row < first_row + linked_rows; ++row) {
    for (int k = 0; k < divide_up(knot_nodes, 5); ++k) {
      bowtie.graph.add_edge((row + 1) * columns - 1, wing_nodes + order[k]);
      bowtie.graph.add_edge(wing_nodes + knot_nodes + row * columns,
                            wing_nodes + order[knot_nodes - 1 - k]);
    }
  }
  return bowtie;
}

}  // namespace epiweave
