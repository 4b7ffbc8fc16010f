// Flips that move their ends' UnitBlocks, with one exact test for many of them.
//
// Those keep a surrogate posterior, in which units are independent. In truth the mean of
// LocalShocks over units touches every count a little. A reversible series of steps on a surrogate
// is a valid proposal, whose acceptance ratio is the change in the surrogate's error (Liu 2001,
// section 9.4.3).
//
// As that mean changes, either the national shock follows it, or every unit's other shocks make up
// for it. The first disturbs the counts far less, unless the national shock is too tight to move.
// Both are shears, with a Jacobian of 1.

#include <cmath>
#include <cstring>
#include <numeric>

#include "diagnostics/intervals.hpp"
#include "models/two_component/likelihood/parallel.hpp"
#include "models/two_component/sampler/shocks/edge_flips.hpp"
#include "models/two_component/sampler/shocks/unit_blocks.hpp"

namespace epiweave::two_component {
namespace {

class BlockFlips : public EdgeFlips {
 public:
  explicit BlockFlips(const Spec& spec)
      : spec_(spec),
        basis_(*spec.shocks),
        blocks_(spec),
        rest_(basis_.make_series()),
        mean_(spec.precision, 1, basis_.length()),
        touched_(spec.units) {}

  void begin(Workspace& work) override {
    const LocalShocks& local = *work.local_shocks;
    const Parameters& parameters = work.state.parameters;
    if (before_.empty()) before_ = local.make_grid();
    precisions_ = basis_.national_precisions(parameters);
    following_ = sample_mean(precisions_) < static_cast<double>(spec_.units) *
                                                local.prior(parameters.scalar(kLocalSd)).diagonal();
    const double overall = set_mean(local);
    add_local(local, work.likelihood.shocks().values, -1, rest_);
    std::vector<double> national = national_of(local, rest_);
    for (double& value : national) value += overall;
    blocks_.begin(work, rest_, national);
    effects_ = parameters.values[kUnitEffect];
    error_ = error(work);
    moved_ = false;
  }

  double attempt(Workspace& work, std::array<UnitChange, 2>& ends, double threshold) override {
    thread_local std::array<UnitBlocks::Proposal, 2> proposals;
    const double log_ratio =
        blocks_.propose(work, ends[0], proposals[0]) + blocks_.propose(work, ends[1], proposals[1]);
    for (std::size_t k = 0; k < ends.size() && log_ratio > threshold; ++k) {
      const std::size_t unit = ends[k].unit;
      if (std::exchange(touched_[unit], 1) == 0)
        std::memcpy(before_.row(unit), work.local_shocks->values.row(unit), before_.row_bytes());
      blocks_.commit(work, ends[k], proposals[k]);
    }
    return log_ratio;
  }

  bool confirm(Workspace& work) override {
    place(work);
    work.sync();
    const double after = error(work);
    const bool kept = work.random.accept(after - error_);
    if (kept) {
      error_ = after;
      effects_ = work.state.parameters.values[kUnitEffect];
      moved_ = true;
    } else {
      undo(work);
    }
    std::ranges::fill(touched_, 0);
    return kept;
  }

  void finish(Workspace& work) override {
    if (moved_) basis_.read(work.likelihood.shocks().values, work.state.shocks);
  }

 private:
  /// Sets `mean_` to the mean of LocalShocks over units, and returns its own mean.
  double set_mean(const LocalShocks& local) {
    local.mean_over_units(local.values, LocalShocks::kLead, mean_.row(0));
    return overall_ = local.mean_over_time(mean_.row(0));
  }

  /// out = base + sign * what LocalShocks add to `rest_`.
  void add_local(const LocalShocks& local, const Grid& base, double sign, Grid& out) const {
    const double made_up = following_ ? 0 : sign;
    for_each_task(spec_.units, basis_.threaded(), [&](std::size_t i) {
      add_rows(*spec_.kernels, basis_.length(), out.row(i),
               {base.row(i), local.values.row(i, LocalShocks::kLead), mean_.row(0), local.ones()},
               {1, sign, -made_up, made_up * overall_});
    });
  }

  std::vector<double> national_of(const LocalShocks& local, const Grid& shocks) const {
    Grid mean(spec_.precision, 1, basis_.length());
    local.mean_over_units(shocks, 0, mean.row(0));
    std::vector<double> values(basis_.length());
    mean.read(0, values);
    return values;
  }

  void place(Workspace& work) {
    if (!following_) set_mean(*work.local_shocks);
    add_local(*work.local_shocks, rest_, 1, work.likelihood.change_shocks());
  }

  /// The log posterior less the surrogate's, up to a constant.
  double error(const Workspace& work) const {
    double sum = work.likelihood.total() - work.likelihood.power() * blocks_.total_fit();
    if (!following_) return sum;
    const std::vector<double> national =
        basis_.cosines.analyse(national_of(*work.local_shocks, work.likelihood.shocks().values));
    for (std::size_t row = 0; row < national.size(); ++row)
      sum -= precisions_[row] * national[row] * national[row] / 2;
    return sum;
  }

  void undo(Workspace& work) {
    Grid& shocks = work.local_shocks->values;
    for (std::size_t i = 0; i < spec_.units; ++i) {
      if (touched_[i] == 1) std::memcpy(shocks.row(i), before_.row(i), shocks.row_bytes());
    }
    work.state.parameters.values[kUnitEffect] = effects_;
    place(work);
    work.likelihood.replace_graph(work.state.parameters, work.state.graph);
    for_each_task(spec_.units, basis_.threaded(), [&](std::size_t i) {
      if (touched_[i] == 1) blocks_.refresh(work, i);
    });
    moved_ = true;  // By rounding.
  }

  const Spec& spec_;
  const ShockBasis& basis_;
  UnitBlocks blocks_;
  Grid rest_, mean_;
  double overall_ = 0;
  std::vector<double> precisions_;  ///< Of the national shock, by cosine.
  bool following_ = true, moved_ = false;

  // As of the last confirmation.
  double error_ = 0;
  std::vector<char> touched_;  ///< By unit: whether it has changed, and has a row in `before_`.
  Grid before_;
  std::vector<double> effects_;
};

}  // namespace

std::unique_ptr<EdgeFlips> block_flips(const Spec& spec) {
  return std::make_unique<BlockFlips>(spec);
}

}  // namespace epiweave::two_component
