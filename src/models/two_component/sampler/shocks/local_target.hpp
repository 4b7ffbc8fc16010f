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
class LocalTarget : public LatentTarget {
 public:
  explicit LocalTarget(const Spec& spec);

  std::size_t size() const override { return axis_ ? 2 : 1; }
  double lowest(std::size_t k) const override {
    return k + 1 < size() ? axis_->lowest() : -kNoLimit;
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
  double sd_ = 0, centring_ = 0;
  Autoregression prior_;
  Grid information_, observed_;
  double observations_ = 0;
  Grid placed_, rest_;
};

}  // namespace epiweave::two_component
