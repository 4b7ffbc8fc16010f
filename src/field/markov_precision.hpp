#pragma once

#include <vector>

#include "field/cosine_transform.hpp"

namespace epiweave {

/// A tridiagonal precision in time, with its Cholesky factor: a stand-in for a prior that is given
/// by cosine, plus what each time's data tell.
class MarkovPrecision {
 public:
  using Series = std::vector<double>;

  MarkovPrecision(const CosineTransform& cosines, const Series& by_cosine);

  /// Replaces the data's part. It must come before what follows.
  void set_information(const Series& by_time);
  /// The inverse times `v`.
  Series solve(Series v) const { return colour(half_solve(std::move(v))); }
  /// Maps a series that sums to 0 to another, so that a draw with this precision becomes about one
  /// with that of `to`, and returns the log Jacobian. The map back is its inverse.
  double transport(Series& series, const MarkovPrecision& to) const;

 private:
  // With the matrix L L', these are inverse(L) v, L' v and inverse(L') v.
  Series half_solve(Series v) const;
  Series whiten(Series v) const;
  Series colour(Series v) const;

  double level_, smoothness_;  ///< The prior's precision of a value, and of a step.
  Series diagonal_, below_;    ///< Of L.
};

}  // namespace epiweave
