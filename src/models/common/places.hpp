#pragma once

#include <string>
#include <vector>

#include "base/tree.hpp"
#include "mcmc/random.hpp"

namespace epiweave {

/// Named points, in a plane or on the globe.
struct Places {
  std::vector<std::string> ids;
  std::vector<double> x, y;  ///< Empty if unknown.
  bool on_globe = false;     ///< Then x is longitude and y latitude, in degrees.

  std::size_t size() const { return ids.size(); }
  std::string x_name() const { return on_globe ? "lon" : "x"; }
  std::string y_name() const { return on_globe ? "lat" : "y"; }
  /// On the globe, in km along a great circle.
  double distance(std::size_t a, std::size_t b) const;

  /// Numbered from 1, and uniform on a square.
  static Places scattered(std::size_t count, double side, Random& random);
  /// From and to `constant_data`.
  static Places from_tree(const Tree& data);
  Tree to_tree() const;
};

}  // namespace epiweave
