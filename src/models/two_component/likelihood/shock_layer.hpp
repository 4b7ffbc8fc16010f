#pragma once

#include "kernels/force_kernels.hpp"
#include "models/two_component/model/rates.hpp"

namespace epiweave::two_component {

/// The shocks as the likelihood needs them: each unit's background through time, which is
/// Rates::endemic_time times its ShockFactor, and the derivatives by them.
class ShockLayer {
 public:
  explicit ShockLayer(const Spec& spec);

  /// As ShockBasis::make_series lays them out. The slopes are given the national shock.
  Grid values, slopes;
  /// What each of a time's shocks gains beside that, by way of the national shock.
  std::vector<double> national_slopes;
  /// The mean of `slopes` over units.
  ConstRow mean_slopes() const { return shared_.row(kMeanSlope); }

  /// After a change to any of these or to `values`: first this, then `refresh` for every unit.
  void prepare(const Rates& rates);
  void refresh(std::size_t unit);
  ConstRow background(std::size_t unit, std::size_t start = 0) const {
    return backgrounds_.row(unit, start);
  }
  /// Rates::shock_scales.
  ConstRow scales() const { return shared_.row(kScales); }
  /// How fast the logarithm of a background moves with its shock.
  double sensitivity(Cell cell) const;
  double factor(Cell cell) const;

  /// Sets a unit's `slopes` from `scale` times the derivatives by its background.
  void set_slopes(std::size_t unit, double scale, ConstRow by_background);
  /// Whether there is a kernel for the next.
  bool has_forces() const { return forces_ != nullptr; }
  /// The same from the unit's `cells`, with no need of `refresh`. It adds to the rows the
  /// derivatives by time.
  UnitSlopes set_slopes(std::size_t unit, double scale, const UnitCells& cells,
                        Row log_endemic_time, Row epidemic_time);
  /// Sets `national_slopes`, given each time's derivative by the logarithm of endemic_time. It also
  /// sets those by the loadings and incidence_power, and returns that by the steady share.
  double finish_slopes(RateSlopes& by_rate);

 private:
  enum Shared : std::uint8_t {
    kScales,
    kIncidence,
    kEndemicTime,
    kNationalShock,
    kLevel,
    kMeanSlope,
    kRows
  };

  ShockCells cells_of(std::size_t unit, double scale) const;
  void note_sums(std::size_t unit, double scale, const ShockSums& sums);

  const Spec& spec_;
  const FieldKernels& math_;
  ForceKernel forces_;
  std::size_t length_;
  ShockResponse response_;
  Grid backgrounds_, rising_, shared_;  ///< `rising_` is as the kernel `backgrounds` has it.
  std::vector<double> by_steady_, by_log_loading_, by_incidence_power_;
};

}  // namespace epiweave::two_component
