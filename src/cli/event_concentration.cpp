#include <algorithm>
#include <iostream>
#include <nlohmann/json.hpp>

#include "base/csv.hpp"
#include "base/error.hpp"
#include "cli/concentration.hpp"
#include "cli/text_output.hpp"
#include "input/event_places.hpp"
#include "report/concentration_report.hpp"

namespace epiweave {
namespace {

EventPattern measure_events(std::vector<PlanePoint> points, const Options& options) {
  StudyWindow window = options.choice("window", {"hull", "box"}) == "hull"
                           ? StudyWindow::hull_of(points)
                           : StudyWindow::box_of(points);
  const PlaneBox box = bounding_box(points);
  const double extent = std::max(box.width(), box.height());
  if (!(window.area() > 1e-9 * extent * extent)) {
    fail_input("{}: the events lie on one line, so they cover no area", options.text("events"));
  }
  const auto length = [&](const char* name, double fallback) {
    return options.has(name) ? options.real(name, 1e-9 * extent, 1e3 * extent) : fallback;
  };
  HotspotMap map = hotspot_map(points, length("bandwidth", scott_bandwidth(points)),
                               options.integer("cells", 2, 1000));
  const RipleyDesign design{
      .max_radius = length("max-radius", std::min(box.width(), box.height()) / 4),
      .simulations = static_cast<std::size_t>(options.integer("simulations", 39, 100'000))};
  Random random = seeded_stream(options);
  RipleyEnvelope ripley = ripley_envelope(points, window, design, random);
  std::vector<Hotspot> peaks = map.peaks(hotspots_wanted(options));
  return {std::move(points), std::move(window), std::move(ripley), std::move(map),
          std::move(peaks)};
}

TopCells fullest_cells(const std::vector<PlanePoint>& points, const Options& options) {
  const PlaneBox box = bounding_box(points);
  const double extent = std::max(box.width(), box.height());
  return top_cells(points,
                   options.has("cell-side") ? options.real("cell-side", 1e-9 * extent, 1e3 * extent)
                                            : extent / 20,
                   hotspots_wanted(options));
}

Findings top_cell_findings(const TopCells& top) {
  Findings cells = Findings::array();
  for (const TopCells::Cell& cell : top.cells) {
    cells.push_back({{"x", cell.centre.x}, {"y", cell.centre.y}, {"events", cell.events}});
  }
  return {{"side", top.side}, {"event_share", top.event_share}, {"cells", cells}};
}

Findings event_findings(const EventPattern& pattern, const Options& options) {
  const RipleyEnvelope& ripley = pattern.ripley;
  const HotspotMap& map = pattern.map;
  Findings peaks = Findings::array(), rows;
  for (const Hotspot& peak : pattern.peaks) {
    peaks.push_back({{"x", peak.place.x}, {"y", peak.place.y}, {"intensity", peak.intensity}});
  }
  for (auto row = map.intensity.begin(); row != map.intensity.end(); row += std::ssize(map.x)) {
    rows.push_back(std::vector<double>(row, row + std::ssize(map.x)));
  }
  return {{"events", pattern.points.size()},
          {"window", options.text("window")},
          {"area", pattern.window.area()},
          {"ripley_k",
           {{"points", ripley.points},
            {"simulations", options.integer("simulations", 0, INT64_MAX)},
            {"p_value", ripley.p_value},
            {"radius", ripley.radius},
            {"observed", ripley.observed},
            {"mean", ripley.mean},
            {"low", ripley.low},
            {"high", ripley.high}}},
          {"hotspots",
           {{"bandwidth", map.bandwidth},
            {"peaks", peaks},
            {"top", top_cell_findings(fullest_cells(pattern.points, options))},
            {"x", map.x},
            {"y", map.y},
            {"intensity", rows}}}};
}

void print_hotspot_csv(const HotspotMap& map) {
  std::cout << "x,y,intensity\n";
  for (std::size_t cell = 0; cell < map.intensity.size(); ++cell) {
    write_csv_row(std::cout,
                  {csv_number(map.x[cell % map.x.size()]), csv_number(map.y[cell / map.x.size()]),
                   csv_number(map.intensity[cell])});
  }
}

void print_events(const EventPattern& pattern, const TopCells& top) {
  const RipleyEnvelope& ripley = pattern.ripley;
  std::cout << fmt::format("{} events in a window of area {}\n\nRipley's K", pattern.points.size(),
                           readable_number(pattern.window.area()));
  if (ripley.points < pattern.points.size()) {
    std::cout << fmt::format(" of a random {} of them", ripley.points);
  }
  std::cout << ", with the 95% envelope of uniform patterns\n";
  std::vector<std::vector<std::string>> rows{{"radius", "observed", "low", "high"}};
  for (std::size_t k = 0; k < ripley.radius.size(); k += 4) {
    rows.push_back({readable_number(ripley.radius[k]), readable_number(ripley.observed[k]),
                    readable_number(ripley.low[k]), readable_number(ripley.high[k])});
  }
  print_columns(rows);
  std::cout << fmt::format("{}\n\nHotspots, with a kernel of bandwidth {}\n",
                           clustering_verdict(ripley), readable_number(pattern.map.bandwidth));
  rows = {{"peak", "x", "y", "events per unit area"}};
  for (const Hotspot& peak : pattern.peaks) {
    rows.push_back({std::to_string(rows.size()), readable_number(peak.place.x),
                    readable_number(peak.place.y), readable_number(peak.intensity)});
  }
  print_columns(rows);
  std::cout << fmt::format("\nThe fullest squares of side {} hold {:.1f}% of the events\n",
                           readable_number(top.side), 100 * top.event_share);
  rows = {{"square", "x", "y", "events"}};
  for (const TopCells::Cell& cell : top.cells) {
    rows.push_back({std::to_string(rows.size()), readable_number(cell.centre.x),
                    readable_number(cell.centre.y), std::to_string(cell.events)});
  }
  print_columns(rows);
  std::cout << "--plot FILE.html draws the map, and --csv prints it.\n";
}

}  // namespace

std::vector<OptionSpec> concentration_options() {
  using Kind = OptionSpec::Kind;
  return {
      {"plot", Kind::kPath, "FILE.html",
       "Draw the Lorenz curve, or the hotspot map and Ripley's K"},
      {"force", Kind::kFlag, "", "Overwrite that file"},
      {"top", Kind::kValue, "K", "Hotspots to list: units, or peaks and squares of events", "5"},
      {"events", Kind::kPath, "FILE", "In place of --counts: events with x and y, or lon and lat"},
      {"window", Kind::kValue, "hull|box", "The events' convex hull, or their bounding box",
       "hull"},
      {"max-radius", Kind::kValue, "X", "Of Ripley's K. Default: a quarter of the shorter side"},
      {"simulations", Kind::kValue, "N", "Uniform patterns for its envelope", "199"},
      {"bandwidth", Kind::kValue, "X", "The hotspot kernel's sd. Default: Scott's rule"},
      {"cells", Kind::kValue, "N", "Along the longer side of the hotspot map", "100"},
      {"cell-side", Kind::kValue, "X",
       "Of the squares in which events are counted. Default: a 20th of the longer side"},
      {"seed", Kind::kValue, "N", "The same seed gives the same envelope", "1"}};
}

std::size_t hotspots_wanted(const Options& options) {
  return options.integer("top", 1, 1'000'000);
}

std::optional<Options> counts_as_events(Options options) {
  const std::vector<std::string> files = options.list("counts");
  const bool wants_counts = options.has("count-by") || options.has("units") || options.flag("csv");
  if (wants_counts || files.size() != 1 || !holds_event_places(files[0], options)) return {};
  print_remarks({files[0] + ": not a table of counts, so read as --events"});
  options.erase("counts");
  options.set("events", files[0]);
  return options;
}

void inspect_events(const Options& options) {
  for (const char* name : {"counts", "units"}) {
    if (options.has(name)) options.reject(name, "cannot be combined with --events");
  }
  std::optional<TextOutput> plot;
  if (options.has("plot")) plot.emplace(options.text("plot"), options);
  std::vector<std::string> notes;
  std::vector<PlanePoint> points = read_event_places(options.text("events"), options, notes);
  print_remarks(notes);
  const EventPattern pattern = measure_events(std::move(points), options);
  if (plot) {
    plot->write(
        [&](std::ostream& out) { out << event_pattern_page(options.text("events"), pattern); });
  }
  if (options.flag("json")) {
    print_findings(event_findings(pattern, options));
  } else if (options.flag("csv")) {
    print_hotspot_csv(pattern.map);
  } else {
    print_events(pattern, fullest_cells(pattern.points, options));
  }
}

}  // namespace epiweave
