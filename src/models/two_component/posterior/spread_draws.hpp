#pragma once

#include <optional>
#include <string>
#include <vector>

#include "graph/perron.hpp"
#include "mcmc/draws.hpp"

namespace epiweave::two_component {

struct Spec;

/// Spread at one time, by draw.
struct SpreadDraws {
  std::string time;  ///< The row's label.
  std::vector<SparseMatrix> next_generation;
  std::vector<std::vector<double>> cases;     ///< By unit, with missing counts imputed.
  std::vector<std::vector<double>> expected;  ///< The means that the cases were drawn from.
};

/// From at most `most` draws, at the fitted row with the label `time`, or else at the last one.
/// Another label is an InputError.
SpreadDraws spread_draws(const Spec& spec, const DrawSource& draws, std::size_t most,
                         const std::optional<std::string>& time);

}  // namespace epiweave::two_component
