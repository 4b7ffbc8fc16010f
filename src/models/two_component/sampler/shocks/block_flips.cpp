#include "models/two_component/sampler/shocks/block_flips.hpp"

#include <array>
#include <cmath>
#include <cstring>

#include "diagnostics/intervals.hpp"
#include "models/two_component/likelihood/parallel.hpp"

namespace epiweave::two_component {

BlockFlips::BlockFlips(const Spec& spec)
    : spec_(spec),
      basis_(*spec.shocks),
      blocks_(spec),
      rest_(basis_.make_series()),
      mean_(spec.precision, 2, basis_.length()),
      touched_(spec.units) {}

void BlockFlips::begin(Workspace& work) {
  const LocalShocks& local = *work.local_shocks;
  const Parameters& parameters = work.state.parameters;
  parts_.assign({&work.local_shocks->values});
  if (local.drifting()) parts_.push_back(&work.local_shocks->drifts);
  while (before_.size() < parts_.size()) before_.push_back(local.make_grid());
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

double BlockFlips::attempt(Workspace& work, std::span<const UnitChange> ends, double threshold) {
  thread_local std::array<UnitBlocks::Proposal, 3> proposals;
  double log_ratio = 0;
  for (std::size_t k = 0; k < ends.size(); ++k)
    log_ratio += blocks_.propose(work, ends[k], proposals.at(k));
  for (std::size_t k = 0; k < ends.size() && log_ratio > threshold; ++k) {
    const std::size_t unit = ends[k].unit;
    for (std::size_t part = 0; part < parts_.size() && touched_[unit] == 0; ++part)
      std::memcpy(before_[part].row(unit), parts_[part]->row(unit), before_[part].row_bytes());
    touched_[unit] = 1;
    blocks_.commit(work, ends[k], proposals[k]);
  }
  return log_ratio;
}

bool BlockFlips::confirm(Workspace& work) {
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

void BlockFlips::finish(Workspace& work) const {
  if (moved_) basis_.read(work.likelihood.shocks().values, work.state.shocks);
}

double BlockFlips::set_mean(const LocalShocks& local) {
  local.mean_over_units(local.values, LocalShocks::kLead, mean_.row(0));
  if (local.drifting()) {
    local.mean_over_units(local.drifts, LocalShocks::kLead, mean_.row(1));
    add_rows(*spec_.kernels, basis_.length(), mean_.row(0), {mean_.row(0), mean_.row(1)}, {1, 1});
  }
  return overall_ = local.mean_over_time(mean_.row(0));
}

void BlockFlips::add_local(const LocalShocks& local, const Grid& base, double sign,
                           Grid& out) const {
  const double made_up = following_ ? 0 : sign;
  for_each_task(spec_.units, basis_.threaded(), [&](std::size_t i) {
    const std::array rows{base.row(i), ConstRow{mean_.row(0)}, local.ones(),
                          ConstRow{parts_.front()->row(i, LocalShocks::kLead)},
                          ConstRow{parts_.back()->row(i, LocalShocks::kLead)}};
    const std::array weights{1.0, -made_up, made_up * overall_, sign, sign};
    spec_.kernels->combine({rows.data(), 3 + parts_.size()}, weights.data(), basis_.length(),
                           out.row(i));
  });
}

std::vector<double> BlockFlips::national_of(const LocalShocks& local, const Grid& shocks) const {
  Grid mean(spec_.precision, 1, basis_.length());
  local.mean_over_units(shocks, 0, mean.row(0));
  std::vector<double> values(basis_.length());
  mean.read(0, values);
  return values;
}

void BlockFlips::place(Workspace& work) {
  if (!following_) set_mean(*work.local_shocks);
  add_local(*work.local_shocks, rest_, 1, work.likelihood.change_shocks());
}

double BlockFlips::error(const Workspace& work) const {
  double sum = work.likelihood.total() - work.likelihood.power() * blocks_.total_fit();
  if (!following_) return sum;
  const std::vector<double> national =
      basis_.cosines.analyse(national_of(*work.local_shocks, work.likelihood.shocks().values));
  for (std::size_t row = 0; row < national.size(); ++row)
    sum -= precisions_[row] * national[row] * national[row] / 2;
  return sum;
}

void BlockFlips::undo(Workspace& work) {
  for (std::size_t i = 0; i < spec_.units; ++i) {
    for (std::size_t part = 0; part < parts_.size() && touched_[i] == 1; ++part)
      std::memcpy(parts_[part]->row(i), before_[part].row(i), before_[part].row_bytes());
  }
  work.state.parameters.values[kUnitEffect] = effects_;
  place(work);
  work.likelihood.replace_graph(work.state.parameters, work.state.graph);
  for_each_task(spec_.units, basis_.threaded(), [&](std::size_t i) {
    if (touched_[i] == 1) blocks_.refresh(work, i);
  });
  moved_ = true;  // By rounding.
}

}  // namespace epiweave::two_component
