#pragma once

#include <array>
#include <cmath>
#include <span>

#include "models/two_component/sampler/shocks/field_parts.hpp"
#include "models/two_component/sampler/workspace.hpp"

namespace epiweave::two_component {

/// The part of the shocks that is fast and independent between units, drawn given their sum.
///
/// It is the fast local term, and as much of the fast regional one as every spatial mode has. Given
/// the rest, each unit's is a first-order autoregression of its own. So moves on it need no change
/// of basis, which is most of the cost of moving the whole field.
///
/// The shocks hold it less its means over units and over time. Those means are drawn from its
/// prior, and enter nothing else. Any move that keeps the joint density of this part and the state
/// keeps the posterior (Tanner and Wong 1987). So while it is in use, a move may change the
/// national shock freely, but the others, or their prior, only by way of this part.
///
/// `drifts` are a second such part: what PlaceNoise can take of the regional and local drifts.
class LocalShocks {
 public:
  /// Whether the model has such a part.
  static bool possible(const Spec& spec);
  /// And whether `local_sd` adds to it, which makes it large enough for paths of its own.
  static bool has_local_term(const Spec& spec);

  /// There are `drifts` if the model has distances, and while their variance times `mean_count`
  /// exceeds `least_drift`.
  explicit LocalShocks(const Spec& spec, double least_drift = HUGE_VAL);

  void draw(Workspace& work);

  /// If `local_sd` were this, and the other spreads `scale` times as large.
  double variance(double local_sd, double scale = 1) const {
    return local_shape_ * local_sd * local_sd + regional_ * scale * scale;
  }
  Autoregression prior(double local_sd, double scale = 1) const;
  /// The derivatives of the logarithm of its precisions: by `local_sd`, and by that of `scale`.
  std::array<double, 2> precision_slopes(double local_sd, double scale) const;
  /// Notes that the other spreads have changed so. There must be no `drifts`.
  void rescale(double scale) { regional_ *= scale * scale; }

  /// A grid for such series, whose rows begin at column kLead. See Autoregression for why.
  Grid make_grid() const;
  static constexpr std::size_t kLead = kRowMultiple;

  /// out = scale * base + (1 - scale) * national + sign * (`series` less its means). `out` may be
  /// `base`.
  void add_centred(const Grid& base, double sign, const Grid& series, Grid& out, double scale = 1,
                   ConstRow national = nullptr);
  /// The mean over units of the series in `grid`, from `column` on.
  void mean_over_units(const Grid& grid, std::size_t column, Row out) const;
  double mean_over_time(ConstRow series) const;
  ConstRow ones() const { return shared_.row(kOnes); }

  bool drifting() const { return !drift_priors.empty(); }

  Grid values;
  Grid drifts;  ///< As `values`, but with mean 0 over time. They count only while `drifting`.
  std::vector<Autoregression> drift_priors;  ///< By unit.

 private:
  enum Shared : std::uint8_t { kOnes, kMean, kRows };

  /// Sets `drift_priors`, and returns the multiple of PlaceNoise::shape that the drifts can spare.
  double set_drift_priors(const Spectrum& spectrum);
  /// From `remainder_`, the coefficients less those of `values`, whose variances are `taken`.
  void draw_drifts(const Spectrum& spectrum, double size, const std::vector<double>& taken,
                   Random& random);
  /// Copies `series_`.
  void store(Grid& grid) const;

  const Spec& spec_;
  const ShockBasis& basis_;
  double least_drift_variance_;
  double persistence_ = 0, innovation_ = 0;  ///< As TimeSpectrum has them.
  double local_shape_ = 0, regional_ = 0;
  Grid coefficients_, remainder_, scratch_, series_, shared_;
};

}  // namespace epiweave::two_component
