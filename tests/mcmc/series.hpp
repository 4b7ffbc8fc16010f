#pragma once

#include <gtest/gtest.h>

#include <cmath>
#include <vector>

namespace epiweave {

struct SeriesMean {
  double mean = 0;
  double error = 0;  ///< The Monte Carlo standard error, from 40 batch means.
};

inline SeriesMean series_mean(const std::vector<double>& series) {
  constexpr std::size_t kBatches = 40;
  const std::size_t length = series.size() / kBatches;
  std::vector<double> batches(kBatches);
  for (std::size_t k = 0; k < kBatches * length; ++k) batches[k / length] += series[k] / length;
  SeriesMean result;
  for (const double batch : batches) result.mean += batch / kBatches;
  for (const double batch : batches) result.error += std::pow(batch - result.mean, 2);
  result.error = std::sqrt(result.error / (kBatches * (kBatches - 1)));
  return result;
}

/// The series has this mean and standard deviation, to 4.5 Monte Carlo errors, and has mixed well
/// enough for that to say something.
inline testing::AssertionResult has_moments(std::vector<double> series, double mean, double sd) {
  const SeriesMean first = series_mean(series);
  for (double& value : series) value = (value - mean) * (value - mean);
  const SeriesMean second = series_mean(series);
  if (std::abs(first.mean - mean) <= 4.5 * first.error && first.error < 0.1 * sd &&
      std::abs(second.mean - sd * sd) <= 4.5 * second.error) {
    return testing::AssertionSuccess();
  }
  return testing::AssertionFailure()
         << "mean " << first.mean << " +- " << first.error << ", expected " << mean << "; variance "
         << second.mean << " +- " << second.error << ", expected " << sd * sd;
}

}  // namespace epiweave
