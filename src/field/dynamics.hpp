#pragma once

// The field of spectrum.hpp past its last time, where each of its terms goes on as the
// autoregression that it is.

#include <vector>

#include "field/spectrum.hpp"
#include "mcmc/random.hpp"

namespace epiweave {

/// All that the field's future depends on: each mode's fast term, and then each one's drift.
using FieldTerms = std::vector<double>;
inline constexpr std::size_t kFieldTerms = 2;

/// Each element of FieldTerms moves on its own.
struct FieldDynamics {
  explicit FieldDynamics(const Spectrum& spectrum);

  void advance(FieldTerms& terms, Random& random) const;

  std::vector<double> persistence, innovation;
};

/// The field's value at each place.
std::vector<double> field_values(const SpatialModes& modes, const FieldTerms& terms);

/// The distribution of the terms at one time, given the whole field, which is their sum.
class FieldSplit {
 public:
  /// `coefficients` are the field's, as Spectrum lays them out.
  FieldSplit(const Spectrum& spectrum, const CosineTransform& cosines, const Grid& coefficients,
             std::size_t time);

  const FieldTerms& mean() const { return mean_; }
  FieldTerms draw(Random& random) const;

 private:
  FieldTerms mean_;
  std::vector<double> sds_;  ///< By mode, of either term.
};

}  // namespace epiweave
