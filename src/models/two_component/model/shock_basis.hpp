#pragma once

#include <functional>
#include <mutex>
#include <vector>

#include "field/dynamics.hpp"
#include "field/shock_factor.hpp"
#include "kernels/kernels.hpp"
#include "kernels/local_kernels.hpp"
#include "kernels/rough_product.hpp"
#include "mcmc/random.hpp"
#include "models/two_component/model/state.hpp"

namespace epiweave::two_component {

/// The field's parameters among the model's.
FieldParameters field_parameters(const Parameters& parameters);
inline Block field_block(std::size_t parameter) {
  return static_cast<Block>(kNationalSd + parameter);
}

/// A PlaceNoise whose matrices are `packed`.
struct PackedPlaceNoise {
  std::vector<double> shape, variances;
  Grid by_coefficient, by_normal;
};

/// Takes shocks between their two forms: a row of times for each unit, and the independent
/// coefficients of field/spectrum.hpp. Both directions run on this rank's threads.
///
/// The times are t = 1..T and then a few more, which make the transform quick and meet no counts.
class ShockBasis {
 public:
  ShockBasis(SpatialModes spatial, std::size_t steps, Precision precision,
             const std::string& kernel_target);

  std::size_t length() const { return cosines.length(); }
  /// Whether the field is large enough to share among threads.
  bool threaded() const;
  Grid make_series() const { return {precision_, padded_length(modes.places), length()}; }
  Grid make_coefficients() const { return {precision_, length(), modes.places}; }
  Spectrum spectrum(const Parameters& parameters) const {
    return {modes, cosines, field_parameters(parameters)};
  }

  /// `scratch` is from make_coefficients. Given room for `rounded` rows, these err by about 2e-4 of
  /// a row's root mean square, and are faster.
  void analyse(const Grid& series, Grid& scratch, Grid& coefficients,
               RoundedRows* rounded = nullptr) const;
  void synthesise(const Grid& coefficients, Grid& scratch, Grid& series,
                  RoundedRows* rounded = nullptr) const;
  /// Whether they may be given that.
  bool can_round() const { return rough_math_ != nullptr; }
  /// The parts of `synthesise`: a product with a matrix that is `packed`, and the change in time.
  void multiply(const Grid& left, const Grid& right, Grid& out) const;
  void synthesise_times(const Grid& by_place, Grid& series) const;
  /// Calls `work(first)` for every kRowMultiple places, or modes.
  void for_each_panel(const std::function<void(std::size_t)>& work) const;
  /// Calls `work(first, last)` for batches of times, or of rows of coefficients, which are the same
  /// on any number of threads.
  void for_each_batch(const std::function<void(std::size_t, std::size_t)>& work) const;
  /// Stores `weight` times the sum over units of the series that begin at `column` of `grid`.
  void sum_places(const Grid& grid, std::size_t column, double weight, Row out) const;
  /// Likewise the first `times` of any rows: `term(unit)` is a unit's row and its weight.
  void sum_places(const std::function<std::pair<ConstRow, double>(std::size_t)>& term,
                  std::size_t times, Row out) const;

  // As State::shocks.
  void write(const std::vector<double>& shocks, Grid& series) const;
  void read(const Grid& series, std::vector<double>& shocks) const;
  Grid coefficients_of(const std::vector<double>& shocks) const;
  std::vector<double> draw(const Parameters& parameters, Random& random) const;
  /// The mean over units, by time.
  std::vector<double> national(const std::vector<double>& shocks) const;
  /// The coefficients of that, by cosine, and their prior precisions. The constant's is 0.
  std::vector<double> national_coefficients(const std::vector<double>& shocks) const {
    return cosines.analyse(national(shocks));
  }
  std::vector<double> national_precisions(const Parameters& parameters) const;
  /// Adds a series to the shocks of every unit.
  void shift_national(std::vector<double>& shocks, const std::vector<double>& shift) const;
  /// Each unit's value in one row.
  std::vector<double> row(const State& state, std::size_t time) const;
  /// The terms of a state's field at `time`, from which it goes on.
  FieldSplit split(const State& state, std::size_t time) const {
    return {spectrum(state.parameters), cosines, coefficients_of(state.shocks), time - 1};
  }
  /// Needs distances. It is made on first use, since it costs the cube of the number of units.
  const PackedPlaceNoise& place_noise() const;

  const SpatialModes modes;
  const CosineTransform cosines;
  const FieldKernels& math;
  const LocalKernels& local_math;

 private:
  void multiply(const Grid& left, RoundedRows& rounded, const RoundedColumns& right,
                Grid& out) const;

  Precision precision_;
  const Kernels& row_math_;
  const RoughKernels* rough_math_;
  Grid by_mode_, by_place_;  ///< The modes as rows, and as columns, packed.
  RoundedColumns rounded_by_mode_, rounded_by_place_;
  mutable std::once_flag place_noise_made_;
  mutable PackedPlaceNoise place_noise_;
};

}  // namespace epiweave::two_component
