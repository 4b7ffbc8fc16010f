#pragma once

// Draws of independent parts of the shocks, given their sum. All grids are of coefficients, as
// ShockBasis makes them, and `powers` are by row.

#include <vector>

#include "models/two_component/model/spec.hpp"

namespace epiweave::two_component {

/// out = the sum of these rows, each times its weight. `out` may be one of them.
inline void add_rows(const Kernels& math, std::size_t length, Row out,
                     std::initializer_list<ConstRow> rows, std::initializer_list<double> weights) {
  math.combine({rows.begin(), rows.size()}, weights.begin(), length, out);
}

void add_coefficients(const Spec& spec, Grid& sum, double sign, const Grid& more);

/// Standard normals, times the root of each row's power.
void draw_normals(const Spec& spec, const std::vector<double>& powers, Random& random, Grid& out);

/// Replaces `coefficients` by those of a part whose variances are `powers` times `shape`, by mode.
/// Their own are the spectrum's, less what is `taken` already in each row.
void draw_part(const Spec& spec, const Spectrum& spectrum, const std::vector<double>& taken,
               const std::vector<double>& powers, const std::vector<double>& shape, Random& random,
               Grid& scratch, Grid& coefficients);

}  // namespace epiweave::two_component
