#pragma once

#include <optional>
#include <string>
#include <vector>

#include "spatial/hotspots.hpp"
#include "spatial/lorenz.hpp"
#include "spatial/ripley.hpp"

namespace epiweave {

/// Events with positions, and how they cluster.
struct EventPattern {
  std::vector<PlanePoint> points;
  StudyWindow window;
  RipleyEnvelope ripley;
  HotspotMap map;
  std::vector<Hotspot> peaks;
};

/// What Ripley's K shows, in a sentence.
std::string clustering_verdict(const RipleyEnvelope& ripley);

/// Self-contained HTML pages.
std::string event_pattern_page(const std::string& file, const EventPattern& pattern);
std::string lorenz_page(const std::string& files, const LorenzCurve& by_unit,
                        const std::optional<LorenzCurve>& by_population);

}  // namespace epiweave
