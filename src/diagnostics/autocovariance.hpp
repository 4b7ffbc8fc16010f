#pragma once

#include <vector>

namespace epiweave {

/// The autocovariance at lags 0..n-1, with divisor n, averaged over series of one length n >= 1.
/// Each series is centred on its own mean.
std::vector<double> mean_autocovariance(const std::vector<std::vector<double>>& series);

}  // namespace epiweave
