#pragma once

#include <map>
#include <optional>

#include "graph/graph.hpp"
#include "models/common/places.hpp"

namespace epiweave::gravity {

/// What is known of the locations before any is infected.
struct Landscape {
  Places places;
  std::vector<double> mass{};  ///< Empty if every mass is 1.
  std::map<std::string, std::vector<double>> covariates{};
  std::optional<Graph> graph{};  ///< If set, distances are along it.

  std::size_t size() const { return places.size(); }
  static Landscape from_tree(const Tree& data);
  Tree to_tree() const;
};

/// The data of a fit.
struct Spread {
  Landscape landscape;
  std::vector<std::string> times{};  ///< One label per period.
  /// The period of each location's first infection, or the number of periods if it had none. Those
  /// of period 0 are taken as given.
  std::vector<std::size_t> infected{};
  /// [period * locations + location]: 1 if under treatment. Empty if none ever is.
  std::vector<double> treated{};

  std::size_t periods() const { return times.size(); }
  static Spread from_tree(const Tree& data);
  Tree to_tree() const;
};

}  // namespace epiweave::gravity
