#include "models/two_component/sampler/shocks/unit_blocks.hpp"

#include <cmath>
#include <cstring>

#include "models/two_component/likelihood/parallel.hpp"

namespace epiweave::two_component {
namespace {

constexpr std::size_t kLead = LocalShocks::kLead;

}  // namespace

UnitBlocks::UnitBlocks(const Spec& spec)
    : spec_(spec),
      basis_(*spec.shocks),
      length_(padded_length(spec.steps)),
      levels_by_unit_(!CellPredictor::endemic(spec).terms().empty()),
      levels_(spec.precision, levels_by_unit_ ? spec.units : 1, length_),
      zeros_(spec.precision, 1, length_),
      like_effect_(spec.precision, 1, basis_.length()),
      like_effect_sums_(basis_.length() + 1),
      offsets_(spec.precision, spec.units, length_),
      backgrounds_(spec.precision, spec.units, length_),
      rising_(spec.precision, spec.units, length_),
      standardised_(spec.precision, spec.units, length_),
      constants_(spec.units),
      summaries_(spec.units) {}

void UnitBlocks::begin(Workspace& work, const Grid& rest, const std::vector<double>& national) {
  const LocalShocks& local = *work.local_shocks;
  const Parameters& parameters = work.state.parameters;
  const Rates& rates = work.likelihood.rates();
  const Kernels& math = *spec_.kernels;
  prior_ = local.prior(parameters.scalar(kLocalSd));
  first_step_ =
      local.drifting() || local.variance(parameters.scalar(kLocalSd)) > tuning::kTwoStepVariance;
  effect_precision_ = spec_.has(kUnitEffect) ? std::pow(parameters.scalar(kUnitSd), -2) : 0;
  if (local.drifting() && drift_modes_.empty()) drift_modes_ = basis_.make_series();
  for (std::size_t t = 0; t < basis_.length(); ++t) {
    like_effect_.set(0, t, 1 / rates.shock_scales[std::min(t, spec_.steps - 1)]);
    like_effect_sums_[t + 1] = like_effect_sums_[t] + like_effect_.get(0, t);
  }
  Grid shared(spec_.precision, 2, length_);
  shared.write(0, std::span(national).first(length_));
  for (std::size_t t = 0; t < spec_.steps; ++t) {
    const double value = rates.endemic_time[t] * ShockResponse::bounded_exp(national[t]);
    (levels_by_unit_ ? shared.set(1, t, value) : levels_.set(0, t, value));
  }
  for_each_task(spec_.units, basis_.threaded(), [&](std::size_t i) {
    if (levels_by_unit_) {
      basis_.math.product(1, shared.row(1), work.likelihood.covariates()->factors(i), length_,
                          levels_.row(i));
    }
    const ConstRow shocks = local.values.row(i, kLead);
    Constants& known = constants_[i];
    known.mean = local.mean_over_time(shocks);
    known.sum = math.dot(shocks, local.ones(), length_);
    add_rows(math, length_, offsets_.row(i), {shared.row(0), rest.row(i)}, {1, -1});
    add_rows(math, length_, standardised_.row(i), {local.ones()}, {known.mean});
    set_backgrounds(work, i, standardised_.row(i), backgrounds_.row(i), rising_.row(i));
    const double effect = effect_precision_ > 0 ? parameters.values[kUnitEffect][i] : 0;
    known.endemic = rates.endemic[i] * std::exp(-effect);
    known.background = known.endemic * math.dot(backgrounds_.row(i), local.ones(), length_);
    known.cases = math.dot(work.likelihood.cells(i).counts, local.ones(), length_);
    refresh(work, i);
  });
}

void UnitBlocks::make_room(Proposal& proposal) const {
  const std::size_t columns = basis_.length() + 2 * kLead;
  if (proposal.rows.columns() >= columns && proposal.precision == spec_.precision) return;
  proposal.rows = Grid(spec_.precision, kScratchRows, columns);
  proposal.smoother = Grid(spec_.precision, kSmootherRows, columns);
  proposal.precision = spec_.precision;
}

void UnitBlocks::refresh(const Workspace& work, std::size_t unit) {
  thread_local Proposal here;
  make_room(here);
  Grid& rows = here.rows;
  const UnitCells cells = work.likelihood.cells(unit);
  prepare(work, unit, cells, here);
  if (const LocalShocks& local = *work.local_shocks; local.drifting()) {
    std::memcpy(rows.row(kDrift), local.drifts.row(unit), local.drifts.row_bytes());
    std::memcpy(drift_modes_.row(unit), rows.row(kFirstMode), drift_modes_.row_bytes());
  }
  approximate(work, unit, cells, here);
  const Grid& shocks = work.local_shocks->values;
  std::memcpy(rows.row(kShocks), shocks.row(unit), shocks.row_bytes());
  here.summary.effect = effect_precision_ > 0 ? work.state.parameters.values[kUnitEffect][unit] : 0;
  evaluate(work, unit, cells, here);
  add_rows(*spec_.kernels, length_, rows.row(kMode), {rows.row(kShocks, kLead), rows.row(kMode)},
           {1, -1});
  basis_.math.product(1, rows.row(kMode), rows.row(kRoot), length_, standardised_.row(unit));
  summaries_[unit] = here.summary;
}

void UnitBlocks::set_backgrounds(const Workspace& work, std::size_t unit, ConstRow shocks,
                                 Row background, Row rising) const {
  const ShockResponse& response = work.likelihood.rates().response;
  basis_.math.backgrounds(shocks, offsets_.row(unit), level(unit), response.steady,
                          response.stretch(unit), work.likelihood.shocks().scales(), length_,
                          background, rising);
}

LocalCells UnitBlocks::flat_cells(std::size_t unit, const UnitCells& cells) const {
  return {.counts = cells.counts,
          .background = backgrounds_.row(unit),
          .rising = rising_.row(unit),
          .start = zeros_.row(0),
          .overdispersion = cells.overdispersion};
}

double UnitBlocks::matched_effect(const Workspace& work, std::size_t unit,
                                  ConstRow epidemic) const {
  if (effect_precision_ == 0) return 0;
  const Constants& known = constants_[unit];
  const double explained = spec_.kernels->dot(epidemic, work.local_shocks->ones(), length_);
  const double left = std::max(known.cases - explained, known.cases / 20);
  return std::log((left + effect_precision_) / (known.background + effect_precision_));
}

double UnitBlocks::climb(const Workspace& work, std::size_t unit, LocalCells cells,
                         SeenSeries series, Proposal& proposal, Row mode) const {
  const ConstRow ones = work.local_shocks->ones();
  Grid& rows = proposal.rows;
  double& effect = proposal.summary.modal_effect;
  const double loading = work.likelihood.rates().response.loading(unit);
  cells.length = series.seen = length_;
  cells.epidemic = rows.row(kEpidemic);
  cells.endemic = constants_[unit].endemic * std::exp(effect);
  cells.loading = cells.endemic * loading;
  cells.scales = work.likelihood.shocks().scales();
  cells.power = work.likelihood.power();
  basis_.local_math.score(cells, rows.row(kSlope), rows.row(kInformation));
  series.slope = rows.row(kSlope);
  series.information = rows.row(kInformation);
  basis_.local_math.smooth(series, proposal.smoother, mode);
  const double mean =
      spec_.kernels->dot(mode, ones, series.length) / like_effect_sums_[series.length];
  add_rows(*spec_.kernels, series.length, mode, {mode, like_effect_.row(0)}, {1, -mean});
  if (effect_precision_ == 0) return 0;
  effect += loading * mean;
  return mean;
}

void UnitBlocks::prepare(const Workspace& work, std::size_t unit, UnitCells cells,
                         Proposal& proposal) const {
  const LocalShocks& local = *work.local_shocks;
  cells.endemic = 0;
  spec_.kernels->means(cells, proposal.rows.row(kEpidemic));
  proposal.summary.modal_effect = matched_effect(work, unit, proposal.rows.row(kEpidemic));
  if (!first_step_) return;
  // To a drift, the fast shocks are white noise with about their power at low frequencies.
  const double noise = 1 / std::min(prior_.diagonal(), 2 * prior_.level);
  proposal.first_mean = climb(
      work, unit, flat_cells(unit, cells),
      local.drifting()
          ? SeenSeries{.prior = local.drift_priors[unit], .length = basis_.length(), .noise = noise}
          : SeenSeries{prior_, length_},
      proposal, proposal.rows.row(kFirstMode));
}

void UnitBlocks::shocks_given_drifts(Proposal& proposal) const {
  Grid& rows = proposal.rows;
  const Row slope = rows.row(kPosition);
  add_rows(*spec_.kernels, length_, slope, {rows.row(kDrift, kLead), like_effect_.row(0)},
           {1, proposal.first_mean});
  basis_.math.product(1, slope, rows.row(kInformation), length_, slope);
  add_rows(*spec_.kernels, length_, slope, {rows.row(kSlope), slope}, {1, -1});
  basis_.local_math.smooth(
      {{prior_.diagonal(), 0}, length_, length_, slope, rows.row(kInformation)}, proposal.smoother,
      rows.row(kMode));
}

double UnitBlocks::approximate(const Workspace& work, std::size_t unit, const UnitCells& cells,
                               Proposal& proposal) const {
  const LocalShocks& local = *work.local_shocks;
  const Kernels& math = *spec_.kernels;
  const double flat = constants_[unit].mean;
  Grid& rows = proposal.rows;
  LocalCells from = flat_cells(unit, cells);
  if (first_step_) {
    const Row position = rows.row(kPosition);
    if (local.drifting()) {
      shocks_given_drifts(proposal);
      from.start = rows.row(kMode);
      add_rows(math, length_, position, {from.start, local.ones(), rows.row(kDrift, kLead)},
               {1, flat, 1});
    } else {
      from.start = rows.row(kFirstMode);
      add_rows(math, length_, position, {from.start, local.ones()}, {1, flat});
    }
    set_backgrounds(work, unit, rows.row(kPosition), rows.row(kBackground), rows.row(kRising));
    from.background = rows.row(kBackground);
    from.rising = rows.row(kRising);
  }
  climb(work, unit, from, {prior_, length_}, proposal, rows.row(kMode));
  add_rows(math, length_, rows.row(kMode), {rows.row(kMode), local.ones()}, {1, flat});
  const LocalScales scales = basis_.local_math.scales(prior_.diagonal(), rows.row(kInformation),
                                                      length_, rows.row(kScale), rows.row(kRoot));
  proposal.summary.log_volume = scales.log_sum - std::log(scales.sum);
  // Wider shocks give more cases on average at the same mode, which the effect makes up for.
  const ShockResponse& response = work.likelihood.rates().response;
  const double sd = scales.sum / static_cast<double>(length_);
  if (effect_precision_ > 0) {
    proposal.summary.modal_effect -=
        tuning::kSpreadEffect * response.loading(unit) * response.stretch(unit) * sd * sd;
  }
  return scales.sum;
}

void UnitBlocks::evaluate(const Workspace& work, std::size_t unit, UnitCells cells,
                          Proposal& proposal) const {
  const LocalShocks& local = *work.local_shocks;
  Grid& rows = proposal.rows;
  Summary& at = proposal.summary;
  const Row shocks = rows.row(kShocks, kLead);
  if (local.drifting())
    add_rows(*spec_.kernels, length_, rows.row(kPosition), {shocks, rows.row(kDrift, kLead)},
             {1, 1});
  set_backgrounds(work, unit, local.drifting() ? rows.row(kPosition) : shocks,
                  rows.row(kBackground), rows.row(kRising));
  cells.endemic_time = rows.row(kBackground);
  cells.endemic = constants_[unit].endemic * std::exp(at.effect);
  at.fit = spec_.kernels->fit(cells, zeros_.row(0), zeros_.row(0));
  at.log_prior = basis_.local_math.log_prior(prior_, basis_.length(), shocks) -
                 effect_precision_ * at.effect * at.effect / 2;
  if (local.drifting())
    at.log_prior += basis_.local_math.log_prior(local.drift_priors[unit], basis_.length(),
                                                rows.row(kDrift, kLead));
}

double UnitBlocks::propose(const Workspace& work, const UnitChange& change,
                           Proposal& proposal) const {
  const Kernels& math = *spec_.kernels;
  const std::size_t unit = change.unit;
  const ConstRow ones = work.local_shocks->ones();
  make_room(proposal);
  Grid& rows = proposal.rows;
  UnitCells cells = work.likelihood.cells(unit);
  work.likelihood.add_change(change, cells.neighbours, rows.row(kNeighbours));
  cells.neighbours = rows.row(kNeighbours);
  prepare(work, unit, cells, proposal);
  if (const LocalShocks& local = *work.local_shocks; local.drifting()) {
    add_rows(math, basis_.length(), rows.row(kDrift, kLead),
             {local.drifts.row(unit, kLead), rows.row(kFirstMode), drift_modes_.row(unit)},
             {1, 1, -1});
  }
  const double scales = approximate(work, unit, cells, proposal);

  const double excess = (math.dot(rows.row(kMode), ones, length_) - constants_[unit].sum +
                         math.dot(rows.row(kScale), standardised_.row(unit), length_)) /
                        scales;
  add_rows(math, length_, rows.row(kStandardised), {standardised_.row(unit), ones}, {1, -excess});
  const Grid& shocks = work.local_shocks->values;
  std::memcpy(rows.row(kShocks, kLead + length_), shocks.row(unit, kLead + length_),
              shocks.row_bytes() / shocks.stride() * (basis_.length() - length_));
  basis_.math.product(1, rows.row(kScale), rows.row(kStandardised), length_, rows.row(kScale));
  add_rows(math, length_, rows.row(kShocks, kLead), {rows.row(kMode), rows.row(kScale)}, {1, 1});

  const Summary& before = summaries_[unit];
  Summary& after = proposal.summary;
  after.effect = before.effect + after.modal_effect - before.modal_effect;
  evaluate(work, unit, cells, proposal);
  return work.likelihood.power() * (after.fit - before.fit) + after.log_prior - before.log_prior +
         after.log_volume - before.log_volume;
}

void UnitBlocks::commit(Workspace& work, const UnitChange& change, const Proposal& proposal) {
  const std::size_t unit = change.unit;
  Grid& shocks = work.local_shocks->values;
  std::memcpy(shocks.row(unit), proposal.rows.row(kShocks), shocks.row_bytes());
  std::memcpy(standardised_.row(unit), proposal.rows.row(kStandardised), standardised_.row_bytes());
  if (LocalShocks& local = *work.local_shocks; local.drifting()) {
    std::memcpy(local.drifts.row(unit), proposal.rows.row(kDrift), local.drifts.row_bytes());
    std::memcpy(drift_modes_.row(unit), proposal.rows.row(kFirstMode), drift_modes_.row_bytes());
  }
  summaries_[unit] = proposal.summary;
  if (effect_precision_ > 0)
    work.state.parameters.values[kUnitEffect][unit] = proposal.summary.effect;
  work.likelihood.commit(change);
}

double UnitBlocks::total_fit() const {
  double sum = 0;
  for (const Summary& unit : summaries_) sum += unit.fit;
  return sum;
}

}  // namespace epiweave::two_component
