#pragma once

#include <span>

namespace epiweave {

/// A factor L of a target's information matrix M = L L'.
class Whitening {
 public:
  virtual ~Whitening() = default;

  /// v becomes inverse(L) v: a gradient, in coordinates where the target is roughly standard.
  virtual void whiten(std::span<double> v) const = 0;
  /// v becomes inverse(L') v: a step in those coordinates, taken back to the original ones.
  virtual void colour(std::span<double> v) const = 0;
};

}  // namespace epiweave
