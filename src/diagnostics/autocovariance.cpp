#include "diagnostics/autocovariance.hpp"

#include <bit>
#include <complex>
#include <unsupported/Eigen/FFT>

#include "diagnostics/intervals.hpp"

namespace epiweave {

std::vector<double> mean_autocovariance(const std::vector<std::vector<double>>& series) {
  const std::size_t length = series.front().size();
  // Padding to twice the length keeps the circular correlation from wrapping round.
  const std::size_t padded = std::bit_ceil(2 * length + 2);
  const auto points = static_cast<Eigen::Index>(padded);
  Eigen::FFT<double> fft;
  fft.SetFlag(Eigen::FFT<double>::HalfSpectrum);

  std::vector<double> signal(padded);
  std::vector<std::complex<double>> spectrum(padded / 2 + 1);
  std::vector<std::complex<double>> power(spectrum.size());
  for (const auto& values : series) {
    const double mean = sample_mean(values);
    for (std::size_t k = 0; k < length; ++k) signal[k] = values[k] - mean;
    fft.fwd(spectrum.data(), signal.data(), points);
    for (std::size_t k = 0; k < power.size(); ++k) power[k] += std::norm(spectrum[k]);
  }
  // The transform is linear, so one inverse serves all series.
  fft.inv(signal.data(), power.data(), points);
  signal.resize(length);
  for (double& value : signal) value /= static_cast<double>(length * series.size());
  return signal;
}

}  // namespace epiweave
