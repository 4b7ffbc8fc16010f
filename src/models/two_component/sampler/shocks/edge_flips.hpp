#pragma once

#include <array>
#include <memory>

#include "models/two_component/sampler/workspace.hpp"

namespace epiweave::two_component {

/// Adds and deletes edges, and moves their ends' backgrounds to make room. Between `begin` and
/// `finish`, nothing else in the workspace may change but the graph, which is the caller's to keep
/// up with the flips that are confirmed.
class EdgeFlips {
 public:
  virtual ~EdgeFlips() = default;

  virtual void begin(Workspace& work) = 0;
  /// Returns the log acceptance ratio of a flip, but for the graph's prior and the proposal, and
  /// makes the flip if that exceeds `threshold`. Threads may call it for distinct units.
  virtual double attempt(Workspace& work, std::array<UnitChange, 2>& ends, double threshold) = 0;
  /// After a reversible series of attempts, some of which succeeded: keeps or undoes them all.
  virtual bool confirm(Workspace& /*work*/) { return true; }
  virtual void finish(Workspace& work) = 0;
};

/// These move only the ends' unit effects, and need no confirming.
std::unique_ptr<EdgeFlips> effect_flips(const Spec& spec);
/// These also move the ends' part of the workspace's LocalShocks.
std::unique_ptr<EdgeFlips> block_flips(const Spec& spec);

}  // namespace epiweave::two_component
