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
  effect_precision_ = spec_.has(kUnitEffect) ? std::pow(parameters.scalar(kUnitSd), -2) : 0;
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
    basis_.math.backgrounds(standardised_.row(i), offsets_.row(i), level(i), rates.response.steady,
                            rates.response.stretch(i), length_, backgrounds_.row(i),
                            rising_.row(i));
    const double effect = effect_precision_ > 0 ? parameters.values[kUnitEffect][i] : 0;
    known.endemic = rates.endemic[i] * std::exp(-effect);
    known.cases = math.dot(work.likelihood.cells(i).counts, local.ones(), length_);
    known.background = known.endemic * math.dot(backgrounds_.row(i), local.ones(), length_);
    refresh(work, i);
  });
}

void UnitBlocks::make_room(Proposal& proposal) const {
  const std::size_t columns = basis_.length() + 2 * kLead;
  if (proposal.rows.columns() >= columns && proposal.precision == spec_.precision) return;
  proposal.rows = Grid(spec_.precision, kScratchRows, columns);
  proposal.precision = spec_.precision;
}

void UnitBlocks::refresh(const Workspace& work, std::size_t unit) {
  thread_local Proposal here;
  make_room(here);
  Grid& rows = here.rows;
  const UnitCells cells = work.likelihood.cells(unit);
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

double UnitBlocks::approximate(const Workspace& work, std::size_t unit, UnitCells cells,
                               Proposal& proposal) const {
  const Kernels& math = *spec_.kernels;
  const Constants& known = constants_[unit];
  const ConstRow ones = work.local_shocks->ones();
  Grid& rows = proposal.rows;
  cells.endemic = 0;
  math.means(cells, rows.row(kEpidemic));
  // The effect starts about where the background makes up the total count.
  double effect = 0;
  if (effect_precision_ > 0) {
    const double left = known.cases - math.dot(rows.row(kEpidemic), ones, length_);
    effect = std::log((std::max(left, known.cases / 20) + effect_precision_) /
                      (known.background + effect_precision_));
  }
  const double scale = known.endemic * std::exp(effect);
  const LocalScoring sums = basis_.local_math.score(
      {length_, cells.counts, backgrounds_.row(unit), rising_.row(unit), rows.row(kEpidemic), scale,
       scale * work.likelihood.rates().response.loading(unit), cells.overdispersion,
       work.likelihood.power(), prior_.innovation_precision()},
      {rows.row(kMode), rows.row(kResponse), rows.row(kVariance), rows.row(kScale),
       rows.row(kRoot)});
  // A Lagrange multiplier keeps the sum of the shocks.
  double step = 0;
  if (effect_precision_ > 0) {
    const double lever = sums.response / sums.variance;
    step = (sums.effect_slope - effect_precision_ * effect + lever * sums.step) /
           (sums.effect_information + effect_precision_ + lever * sums.response);
  }
  const double multiplier = (sums.step - step * sums.response) / sums.variance;
  add_rows(math, length_, rows.row(kMode),
           {rows.row(kMode), rows.row(kResponse), rows.row(kVariance), ones},
           {1, -step, -multiplier, known.mean});
  proposal.summary.modal_effect = effect + step;
  proposal.summary.log_volume = sums.log_scale - std::log(sums.scale);
  return sums.scale;
}

void UnitBlocks::evaluate(const Workspace& work, std::size_t unit, UnitCells cells,
                          Proposal& proposal) const {
  const ShockResponse& response = work.likelihood.rates().response;
  Grid& rows = proposal.rows;
  Summary& at = proposal.summary;
  const Row shocks = rows.row(kShocks, kLead);
  basis_.math.backgrounds(shocks, offsets_.row(unit), level(unit), response.steady,
                          response.stretch(unit), length_, rows.row(kBackground),
                          rows.row(kRising));
  cells.endemic_time = rows.row(kBackground);
  cells.endemic = constants_[unit].endemic * std::exp(at.effect);
  at.fit = spec_.kernels->fit(cells, zeros_.row(0), zeros_.row(0));
  at.log_prior = basis_.local_math.log_prior(prior_, basis_.length(), shocks) -
                 effect_precision_ * at.effect * at.effect / 2;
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
