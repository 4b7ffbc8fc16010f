#pragma once

#include <functional>
#include <optional>

#include "mcmc/arrow_metric.hpp"
#include "models/two_component/sampler/workspace.hpp"

namespace epiweave::two_component {

/// The shared coordinate of a block's element, if it has one, and the derivative by it of what the
/// element adds to its linear predictor.
struct ScaledCoordinate {
  std::size_t place;
  double scale;
};
using FindCoordinate = std::function<std::optional<ScaledCoordinate>(Block, std::size_t)>;

/// Adds the likelihood's information under `--history`, where the logarithms of the mean and of the
/// overdispersion are linear in the parameters. That takes one pass over the counts, where
/// differences would take hundreds. The blocks of `matrix` are the time effects, if it has any.
/// It leaves the likelihood at `at`.
void add_regression_information(Workspace& work, const Parameters& at, const FindCoordinate& find,
                                ArrowMatrix& matrix);

}  // namespace epiweave::two_component
