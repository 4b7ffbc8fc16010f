#pragma once

#include <string_view>

#include "report/axis.hpp"
#include "report/svg.hpp"

namespace epiweave {

/// A pair of axes in a picture. A series with more points than the frame can show is reduced to
/// its extremes, column by column, so a peak is never lost and the page stays small.
class Plot {
 public:
  /// Draws the axes around `frame`, and the grid.
  Plot(Svg& svg, const Frame& frame, Axis x, Axis y);

  Pixel at(double x, double y) const;

  void title(std::string_view words, bool alarm = false);
  void line(Series x, Series y, const Pen& pen);
  void dots(Series x, Series y, const Pen& pen);
  void band(Series x, Series low, Series high, const Pen& pen);
  /// A vertical line from 0 to each value.
  void spikes(Series x, Series y, const Pen& pen);
  /// A dashed line across the plot, if `y` is in its range.
  void level(double y);

 private:
  std::vector<Pixel> reduced(Series x, Series y) const;

  Svg& svg_;
  Frame frame_;
  Axis x_, y_;
};

/// Rows of small plots, each with room for its title, ticks and labels.
struct PanelGrid {
  std::size_t columns = 3;
  double row_height = 170;
  double top = 0;

  double height(std::size_t panels) const;
  Frame frame(std::size_t panel) const;
};

/// A frame as wide as the page allows.
inline Frame wide_frame(double top, double height) {
  return {68, top, Svg::kWidth - 68 - 30, height};
}

}  // namespace epiweave
