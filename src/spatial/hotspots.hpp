#pragma once

#include <vector>

#include "spatial/window.hpp"

namespace epiweave {

struct Hotspot {
  PlanePoint place;
  double intensity = 0;
};

/// Events per unit of area on square cells, smoothed with a Gaussian kernel (Mohler, 4.1.2).
struct HotspotMap {
  double bandwidth = 0;  ///< The kernel's standard deviation.
  double cell = 0;
  std::vector<double> x, y;       ///< The centres of the columns and rows, rising.
  std::vector<double> intensity;  ///< [row * x.size() + column]

  /// At most `most` local maxima, highest first.
  std::vector<Hotspot> peaks(std::size_t most) const;
};

/// Squares of a grid, by the events that they hold (Mohler, equation 39).
struct TopCells {
  struct Cell {
    PlanePoint centre;
    std::size_t events = 0;
  };
  double side = 0;
  std::vector<Cell> cells;  ///< The fullest first; of equals, by row and then column.
  double event_share = 0;
};

/// The `most` fullest squares, none of them empty, of a grid that starts at the lowest x and y.
TopCells top_cells(const std::vector<PlanePoint>& points, double side, std::size_t most);

/// Scott's rule, with the two directions pooled.
double scott_bandwidth(const std::vector<PlanePoint>& points);

/// Covers the points, which must not all coincide, and a margin of one bandwidth, with `cells`
/// along the longer side. Each cell holds the kernels' mean over it, so a narrow kernel cannot fall
/// between the centres.
HotspotMap hotspot_map(const std::vector<PlanePoint>& points, double bandwidth, std::size_t cells);

}  // namespace epiweave
