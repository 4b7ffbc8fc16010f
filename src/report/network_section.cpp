#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <numeric>

#include "report/places.hpp"
#include "report/sections.hpp"
#include "summary/tables.hpp"

namespace epiweave {
namespace {

struct EdgeClass {
  double least;
  Pen pen;
  const char* label;
};

/// The likeliest first.
constexpr std::array<EdgeClass, 4> kEdgeClasses{{{0.9, {"#08457e", 2.6, 0.9}, "0.9 or more"},
                                                 {0.5, {"#3d9bd6", 2, 0.9}, "0.5 to 0.9"},
                                                 {0.2, {colour::kOrange, 1, 0.6}, "0.2 to 0.5"},
                                                 {0, {colour::kSilver, 1, 0.7}, "below 0.2"}}};

constexpr double kInkPerClass = 35'000;  ///< In pixels of length.

double pixel_distance(Pixel a, Pixel b) {
  return std::hypot(a.x - b.x, a.y - b.y);
}

/// As many of the likeliest edges as a reader can follow.
std::span<const LikelyEdge> edges_to_draw(const EdgeList& graph) {
  const std::size_t units = graph.ids.size();
  const std::size_t most = graph.given ? 10'000 : std::clamp<std::size_t>(3 * units, 120, 10'000);
  const auto above = [&](double least) {
    return static_cast<std::size_t>(std::ranges::count_if(
        graph.edges, [&](const LikelyEdge& edge) { return edge.probability >= least; }));
  };
  std::size_t count = above(0.2);
  if (count > most) count = std::min(most, std::max(above(0.5), units));
  if (count == 0) count = std::min(graph.edges.size(), units);
  return std::span(graph.edges).first(count);
}

std::vector<LegendKey> draw_edges(Svg& svg, std::span<const LikelyEdge> edges,
                                  const std::vector<Pixel>& at) {
  std::vector<LegendKey> keys;
  // The likeliest are drawn last, on top.
  for (std::size_t k = kEdgeClasses.size(); k-- > 0;) {
    const EdgeClass& kind = kEdgeClasses[k];
    const double most = k == 0 ? 2 : kEdgeClasses[k - 1].least;
    std::vector<Pixel> path;
    double length = 0;
    for (const LikelyEdge& edge : edges) {
      if (edge.probability < kind.least || edge.probability >= most) continue;
      path.insert(path.end(), {at[edge.from], at[edge.to], {NAN, NAN}});
      length += std::fmax(pixel_distance(at[edge.from], at[edge.to]), 0);
    }
    if (path.empty()) continue;
    Pen pen = kind.pen;
    // Few edges keep their width, even among many units.
    if (at.size() > kRoomyUnits && edges.size() > 3 * kRoomyUnits) pen.width *= 0.5;
    // Many long edges are drawn fainter, or they would hide the map and the likelier ones.
    pen.opacity *= std::clamp(kInkPerClass / length, 0.15, 1.0);
    svg.line(path, pen);
    keys.insert(keys.begin(),
                {LegendKey::Mark::kLine, {pen.colour, kind.pen.width, pen.opacity}, kind.label});
  }
  return keys;
}

/// Writes a name to the right or else the left of its circle, unless other names are in the way.
void name_unit(Svg& svg, Pixel at, double radius, const std::string& name,
               std::vector<Frame>& taken) {
  const double width = text_width(name);
  for (const bool after : {true, false}) {
    const Frame box{after ? at.x + radius + 3 : at.x - radius - 3 - width, at.y - 7, width, 14};
    const auto overlaps = [&](const Frame& other) {
      return box.left < other.right() && other.left < box.right() && box.top < other.bottom() &&
             other.top < box.bottom();
    };
    if (box.left < 0 || box.right() > svg.width() || std::ranges::any_of(taken, overlaps)) continue;
    taken.push_back(box);
    return svg.text({after ? box.left : box.right(), at.y}, name,
                    {after ? "start" : "end", "halo"});
  }
}

void draw_units(Svg& svg, const EdgeList& graph, const std::vector<Pixel>& at,
                const std::vector<double>& population, bool outlined) {
  const bool roomy = at.size() <= kRoomyUnits;
  const bool names_inside =
      roomy && !outlined && population.empty() &&
      std::ranges::all_of(graph.names, [](const std::string& name) { return name.size() <= 3; });
  const double largest = population.empty() ? 0 : std::ranges::max(population);
  const auto radius = [&](std::size_t unit) {
    if (largest > 0) return std::max(roomy ? 3 : 1.5, 11 * std::sqrt(population[unit] / largest));
    return names_inside ? 14 : roomy ? 6 : 2.5;
  };
  std::vector<std::size_t> order(at.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, std::greater<>(), radius);
  for (const std::size_t unit : order) {
    if (!outlined) svg.node(at[unit], radius(unit), {"#f4f4f4"}, graph.names[unit]);
    if (names_inside) svg.text(at[unit], graph.names[unit], {"middle"});
  }
  if (names_inside) return;

  // A crowded map gets a few landmarks: large places, well apart.
  if (!roomy) order.resize(population.empty() ? 0 : 25);
  std::vector<Frame> taken;
  std::vector<Pixel> named;
  for (const std::size_t unit : order) {
    const auto near = [&](Pixel other) { return pixel_distance(other, at[unit]) < 70; };
    if (!roomy && std::ranges::any_of(named, near)) continue;
    named.push_back(at[unit]);
    const std::size_t before = taken.size();
    name_unit(svg, at[unit], outlined ? 2 : radius(unit), shortened(graph.names[unit], 26), taken);
    if (outlined && taken.size() > before) svg.dots({at[unit]}, {colour::kInk, 4});
  }
}

/// A picture for the edges to be drawn on, and where the units stand in it.
using Backdrop = std::pair<Svg, Placement>;

Backdrop land_under(const Atlas& atlas) {
  constexpr double kWidth = 660;
  const MapView view(atlas, {10, 32, kWidth - 20, 860});
  Backdrop backdrop{Svg(44 + view.height(), kWidth), {{}, true, view.height()}};
  view.draw(backdrop.first, std::vector(atlas.ids.size(), colour::kLand), atlas.names);
  for (std::size_t unit = 0; unit < atlas.ids.size(); ++unit)
    backdrop.second.at.push_back(view.centre(unit));
  return backdrop;
}

Backdrop blank_under(const Tree& tree, const EdgeList& graph, std::span<const LikelyEdge> shown) {
  const Frame frame{70, 52, Svg::kWidth - 140, graph.ids.size() <= kRoomyUnits ? 400.0 : 780.0};
  const Placement placement = place_units(tree, graph, shown, frame);
  return {Svg(frame.top + placement.height + 24), placement};
}

}  // namespace

void add_network_section(Page& page, const FitSummary& summary, const Atlas& atlas) {
  constexpr std::size_t kTableRows = 20;
  const EdgeList& graph = summary.graph;
  if (graph.ids.size() < 2 || graph.edges.empty()) return;
  const bool fixed = graph.given;
  const std::span<const LikelyEdge> shown = edges_to_draw(graph);
  const bool outlined = atlas.outlined && atlas.placed() && atlas.ids == graph.ids;
  auto [svg, placement] = outlined ? land_under(atlas) : blank_under(summary.tree, graph, shown);
  const std::vector<double> population = unit_numbers(summary.tree, graph.ids, "population");

  const std::vector<LegendKey> keys = draw_edges(svg, shown, placement.at);
  draw_units(svg, graph, placement.at, population, outlined);
  if (!fixed) {
    const double left = outlined ? 8 : 68;
    svg.text({left, 10}, "Edge probability", {"start", "bold"});
    svg.legend({left + 128, 10}, keys);
  }

  std::string caption = fixed ? "The network that was given" : "The inferred network";
  caption += outlined ? "."
             : placement.geographic
                 ? ", on the places' coordinates."
                 : ". Linked places are drawn close together; this is not a map.";
  if (shown.size() < graph.edges.size()) {
    caption += fixed ? fmt::format(" It shows {} of its edges.", grouped(shown.size()))
                     : fmt::format(
                           " It shows the {} likeliest of {} with a probability above 0, "
                           "down to {}.",
                           grouped(shown.size()), counted(graph.edges.size(), "pair"),
                           rounded(shown.back().probability, 2));
  }
  if (!population.empty() && !outlined) caption += " Larger circles have more people.";
  page.section("The network");
  page.bullets(edge_warning_sentences(summary.tree), true);
  if (!fixed) {
    page.paragraph(
        "An edge says that one place's cases help to predict the other's next ones. It is no proof "
        "that people infected each other, and a missing edge is no proof that they did not.");
  }
  page.figure(svg, caption);
  const std::string prior = graph.has_priors()
                                ? "Prior: what the model expects of such a pair without its "
                                  "counts. The evidence is in the rise above it. "
                                : "";
  page.table(edge_table(summary, kTableRows),
             "The likeliest edges. " + prior + agreement_sentence(summary));
}

}  // namespace epiweave
