#pragma once

#include "models/two_component/model/rates.hpp"

namespace epiweave::two_component {

/// The shocks as the likelihood needs them: each unit's background through time, which is
/// Rates::endemic_time times its ShockFactor, and the derivatives by them.
class ShockLayer {
 public:
  explicit ShockLayer(const Spec& spec);

  /// As ShockBasis::make_series lays them out.
  Grid values, slopes;

  /// After a change to any of these or to `values`: first this, then `refresh` for every unit.
  void prepare(const Rates& rates);
  void refresh(std::size_t unit);
  ConstRow background(std::size_t unit, std::size_t start = 0) const {
    return backgrounds_.row(unit, start);
  }
  /// How fast the logarithm of a background moves with its shock.
  double sensitivity(Cell cell) const;
  double factor(Cell cell) const;

  /// Starts a unit's `slopes` from `scale` times the derivatives by its background.
  void begin_slopes(std::size_t unit, double scale, ConstRow by_background);
  /// Completes all `slopes`, given each time's derivative by the logarithm of endemic_time. It sets
  /// those by the loadings, and returns that by the steady share.
  double finish_slopes(RateSlopes& by_rate);

 private:
  enum Shared : std::uint8_t { kNationalShock, kLevel, kSum, kRows };

  /// Calls `work(first, last)` for runs of times, on this rank's threads.
  void for_each_span(const std::function<void(std::size_t, std::size_t)>& work) const;
  void sum_units(const Grid& grid, double weight, std::size_t first, std::size_t last, Shared out);

  const Spec& spec_;
  const FieldKernels& math_;
  std::size_t length_;
  ShockResponse response_;
  std::vector<double> endemic_time_;
  Grid backgrounds_, rising_, shared_;  ///< `rising_` is as the kernel `backgrounds` has it.
  std::vector<double> by_steady_, by_log_loading_;
};

}  // namespace epiweave::two_component
