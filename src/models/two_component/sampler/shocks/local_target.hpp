#pragma once

#include "models/two_component/sampler/continuous/axis.hpp"
#include "models/two_component/sampler/shocks/latent_target.hpp"
#include "models/two_component/sampler/shocks/local_shocks.hpp"

namespace epiweave::two_component {

/// The workspace's LocalShocks and `local_sd`, in coordinates that suit Hamiltonian Monte Carlo.
///
/// Each shock is divided by the sd that it would have, given its neighbours in time, if its count
/// told as much as it did in warm-up. That is FieldTarget's partial non-centring, but cell by cell,
/// so outbreaks need no metric. It has the same auxiliary centring, as its last coordinate.
///
/// If `scaling`, the coordinate before that is the logarithm of a factor on the other regional and
/// local spreads, and on the shocks that they govern. Where outbreaks give most cases, the steady
/// share can move only with all of those.
class LocalTarget : public LatentTarget {
 public:
  LocalTarget(const Spec& spec, bool scaling);

  std::size_t size() const override { return (axis_ ? 2 : 1) + (scaled_.empty() ? 0 : 1); }
  double lowest(std::size_t k) const override {
    return axis_ && k == 0 ? axis_->lowest() : -kNoLimit;
  }

  /// Notes what each count tells of its shock at present.
  void observe(const Workspace& work);
  /// From now on, uses the mean of what it has noted since the last call. Information that followed
  /// the present shocks would bias every cell alike, and the parameters by many sds.
  void adopt();
  /// Drops what it has noted and will not use.
  void forget() { observed_ = {}; }
  bool ready() const { return !information_.empty(); }

  std::vector<double> enter(Workspace& work) override;
  void place(Workspace& work, std::span<const double> y) override;
  double differentiate(const Workspace& work, std::span<const double> y,
                       std::span<double> gradient) override;
  void leave(Workspace& work) override;

  /// What it learned for another number of rows is forgotten.
  void archive(Archive& archive);

 private:
  LocalRow row(std::size_t unit) const;

  const Spec& spec_;
  std::optional<Axis> axis_;  ///< Of local_sd, if that is free.
  /// The spreads that the factor moves, and their values at `enter`.
  std::vector<std::pair<Block, double>> scaled_;
  double sd_ = 0, scale_ = 1, centring_ = 0;
  Autoregression prior_;
  Grid information_, observed_;
  double observations_ = 0;
  Grid placed_, rest_, national_;
};

}  // namespace epiweave::two_component
