#pragma once

#include <vector>

#include "models/two_component/sampler/shocks/local_shocks.hpp"

namespace epiweave::two_component {

/// Each unit's LocalShocks and effect, as they respond to a change in its edges (Knorr-Held and Rue
/// 2002). The shocks take up what a missing edge would explain, and make room for a false one, so
/// that given them an edge seldom changes, and at large counts never.
///
/// A unit moves by an affine map between normal approximations of its conditional posterior before
/// and after the change. The mode of each comes from a step or two of Fisher scoring from flat
/// shocks, and its variances are those of each time given all others. So it does not depend on
/// where the unit is, and the Jacobian is the map's. The sum of the shocks is kept, along a line
/// that is the same both ways once they are standardised.
///
/// If there are drifts, a first step is theirs, with the fast shocks integrated out.
/// They are shifted by the change in its result, and the fast shocks are then mapped given them.
/// The effect is shifted likewise, by what both steps give it.
///
/// The likelihood here is a surrogate in which units are independent: it takes the mean of
/// LocalShocks over units to be flat.
class UnitBlocks {
 public:
  /// What is known of a unit at one position.
  struct Summary {
    double effect = 0, modal_effect = 0;
    double fit = 0;         ///< The surrogate's.
    double log_prior = 0;   ///< Of the shocks and the effect.
    double log_volume = 0;  ///< Of the map from standardised shocks.
  };
  struct Proposal {
    Summary summary;
    double first_mean = 0;  ///< What a first step's `climb` returned.
    Grid rows, smoother;
    Precision precision = Precision::kSingle;
  };

  explicit UnitBlocks(const Spec& spec);

  /// `rest` has each unit's shocks less its LocalShocks, and `national` the surrogate's national
  /// shock. Both must stay as they are.
  void begin(Workspace& work, const Grid& rest, const std::vector<double>& national);
  /// Catches up with a unit whose shocks, effect or edges were changed otherwise.
  void refresh(const Workspace& work, std::size_t unit);

  /// Returns the log of the surrogate posterior's ratio times the Jacobian. Threads may call this
  /// and `commit` for distinct units.
  double propose(const Workspace& work, const UnitChange& change, Proposal& proposal) const;
  /// It changes LocalShocks, the effect and the likelihood's sum over neighbours.
  void commit(Workspace& work, const UnitChange& change, const Proposal& proposal);

  double total_fit() const;

 private:
  /// Of a Proposal.
  enum Scratch : std::uint8_t {
    kShocks,
    kStandardised,
    kNeighbours,
    kEpidemic,
    kMode,
    kSlope,
    kInformation,
    kScale,
    kRoot,
    kBackground,
    kRising,
    kDrift,
    kFirstMode,
    kPosition,
    kScratchRows
  };
  struct Constants {
    double endemic = 0;                ///< Rates::endemic without the effect.
    double mean = 0;                   ///< Of the shocks, over all times.
    double sum = 0;                    ///< Of those that move.
    double cases = 0, background = 0;  ///< Totals. The second is with flat shocks and no effect.
  };

  void make_room(Proposal& proposal) const;
  /// With flat shocks and drifts. `climb` fills in the rest.
  LocalCells flat_cells(std::size_t unit, const UnitCells& cells) const;
  /// The effect at which the flat background makes up the total count.
  double matched_effect(const Workspace& work, std::size_t unit, ConstRow epidemic) const;
  /// A step of Fisher scoring for `series` from `cells.start` and `modal_effect`. The result's sum
  /// goes to that effect, as a multiple of `like_effect_`. Returns the multiple that it took.
  double climb(const Workspace& work, std::size_t unit, LocalCells cells, SeenSeries series,
               Proposal& proposal, Row mode) const;
  void set_backgrounds(const Workspace& work, std::size_t unit, ConstRow shocks, Row background,
                       Row rising) const;
  /// Sets `modal_effect`, the row kEpidemic and, after a first step, kFirstMode.
  void prepare(const Workspace& work, std::size_t unit, UnitCells cells, Proposal& proposal) const;
  /// Sets the row kMode to the fast shocks that the first step gives beside the row kDrift.
  void shocks_given_drifts(Proposal& proposal) const;
  /// Given what `prepare` sets and kDrift, moves `modal_effect` on, and sets the rows kMode, kScale
  /// and kRoot, and `log_volume`. Returns the sum of the scales.
  double approximate(const Workspace& work, std::size_t unit, const UnitCells& cells,
                     Proposal& proposal) const;
  /// Sets `fit` and `log_prior`, at the row kShocks and `effect`.
  void evaluate(const Workspace& work, std::size_t unit, UnitCells cells, Proposal& proposal) const;
  ConstRow level(std::size_t unit) const { return levels_.row(levels_by_unit_ ? unit : 0); }

  const Spec& spec_;
  const ShockBasis& basis_;
  std::size_t length_;  ///< The times that move: those of the likelihood's rows.
  bool levels_by_unit_;
  Autoregression prior_;
  bool first_step_ = false;      ///< Whether there are two, of the drifts or of the shocks.
  double effect_precision_ = 0;  ///< 0 without unit effects.
  Grid levels_, zeros_;
  Grid like_effect_;  ///< Shocks that raise every time's background alike, as an effect does.
  std::vector<double> like_effect_sums_;  ///< Of its first so many.
  Grid offsets_;  ///< LocalShocks less these are the shocks beyond the national.
  Grid backgrounds_,
      rising_;  ///< With flat shocks and drifts, as the kernel `backgrounds` has them.
  Grid standardised_, drift_modes_;
  std::vector<Constants> constants_;
  std::vector<Summary> summaries_;
};

}  // namespace epiweave::two_component
