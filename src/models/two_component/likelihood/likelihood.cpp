// The likelihood's sums and their upkeep. Its derivatives are in gradients.cpp.

#include "models/two_component/likelihood/likelihood.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>

#include "models/two_component/likelihood/parallel.hpp"

namespace epiweave::two_component {
namespace {

constexpr std::size_t kCellsPerBlock = 12000;
constexpr std::size_t kMostBlocks = 64;

/// The sum of each count's `cell_constant` times its frequency.
CellConstant summed_constants(const std::map<double, double>& frequencies, double overdispersion) {
  CellConstant sum;
  for (const auto& [count, frequency] : frequencies) {
    const CellConstant each = cell_constant(count, overdispersion);
    sum.value += frequency * each.value;
    sum.log_overdispersion += frequency * each.log_overdispersion;
  }
  return sum;
}

}  // namespace

Likelihood::Likelihood(const Spec& spec, const State& state)
    : spec_(spec),
      kernels_(*spec.kernels),
      field_math_(field_kernels(spec.precision, spec.kernel_target)),
      length_(padded_length(spec.steps)),
      lead_(padded_length(spec.lag_exponents.size())),
      blocks_(std::bit_floor(
          std::clamp<std::size_t>(spec.units * spec.steps / kCellsPerBlock * (spec.shocks ? 4 : 1),
                                  1, std::min(spec.units, kMostBlocks)))),
      counts_(spec.precision, spec.units, lead_ + length_),
      neighbours_(spec.precision, spec.units, length_),
      shared_(spec.precision, kRows, length_),
      scratch_(spec.precision, blocks_ * kScratchRows, length_),
      fits_(spec.units) {
  if (spec.lag_exponents.size() > 1) {
    lagged_ = Grid(spec.precision, spec.units, length_);
    lagged_slopes_ = Grid(spec.precision, spec.units, length_);
  }
  const auto layer = [&](CellPredictor terms) {
    return terms.terms().empty() ? nullptr
                                 : std::make_unique<CovariateLayer>(spec, std::move(terms));
  };
  covariates_ = layer(CellPredictor::endemic(spec));
  susceptibility_ = layer(CellPredictor::epidemic(spec));
  if (spec.has(kDispersionHistory)) dispersion_ = std::make_unique<DispersionLayer>(spec);
  if (spec.has(kDispersionEffect)) unit_dispersion_ = std::make_unique<UnitDispersion>(spec);
  if (spec.history && std::ranges::any_of(spec.data.counts, [](double z) { return std::isnan(z); }))
    reported_ = Grid(spec.precision, spec.units, length_);
  if (spec.shocks) shocks_ = std::make_unique<ShockLayer>(spec);
  shared_.write(kValid, std::vector<double>(spec.steps, 1));
  double largest_total = 0;
  for (std::size_t t = 0; t <= spec.steps; ++t) {
    double total = 0;
    for (std::size_t i = 0; i < spec.units; ++i) {
      const double count = spec.data.count(t, i);
      if (std::isnan(count)) continue;
      write_count({t, i}, count);
      if (t > 0) observed_frequencies_[count] += 1;
      if (t > 0 && !reported_.empty()) reported_.set(i, t - 1, 1);
      total += count;
    }
    largest_total = std::max(largest_total, total);
  }
  exact_sums_ = !spec.infer_graph ||
                (lagged_.empty() && spec.missing.empty() &&
                 largest_total < (spec.precision == Precision::kSingle ? 0x1p23 : 0x1p52));
  for (std::size_t i = 0; i < spec.units && unit_dispersion_; ++i) tabulate(i);
  reset(state);
}

void Likelihood::tabulate(std::size_t unit) {
  std::vector<double> counts(spec_.steps);
  counts_.read(unit, counts, lead_);
  unit_dispersion_->set_counts(unit, std::move(counts));
}

void Likelihood::write_count(Cell cell, double value) {
  const std::size_t last = lead_ + cell.time - 1;
  for (std::size_t column = cell.time == 0 ? 0 : last; column <= last; ++column) {
    counts_.set(cell.unit, column, value);
  }
}

void Likelihood::reset(const State& state) {
  frequencies_ = observed_frequencies_;
  std::vector<bool> incomplete(spec_.units);
  for (std::size_t k = 0; k < spec_.missing.size(); ++k) {
    write_count(spec_.missing[k], state.imputed[k]);
    if (spec_.missing[k].time > 0) frequencies_[state.imputed[k]] += 1;
    incomplete[spec_.missing[k].unit] = true;
  }
  for (std::size_t i = 0; i < spec_.units && unit_dispersion_; ++i) {
    if (incomplete[i]) tabulate(i);
  }
  constant_at_ = -1;
  if (spec_.shocks) spec_.shocks->write(state.shocks, change_shocks());
  refresh(nullptr, state.parameters, state.graph, true);
}

void Likelihood::update(const Parameters& parameters, const Graph& graph) {
  refresh(&parameters_, parameters, graph, false);
}

void Likelihood::replace_graph(const Parameters& parameters, const Graph& graph) {
  refresh(&parameters_, parameters, graph, true);
}

void Likelihood::refresh(const Parameters* before, const Parameters& parameters, const Graph& graph,
                         bool relinked, Pass next) {
  graph_ = &graph;
  const RateChanges changes = update_rates(rates_, spec_, spec_.terms, before, parameters);
  if (spec_.weights) {
    const Block block = spec_.weights->block();
    relinked = relinked || before->values[block] != parameters.values[block];
    if (relinked) weights_ = spec_.weights->values(parameters);
  }
  parameters_ = parameters;
  if (spec_.prior_only) return;
  if (changes.any || relinked || shocks_changed_) fits_known_ = false;
  if (changes.endemic_time) shared_.write(kEndemicTime, rates_.endemic_time);
  refresh_layers(changes, next);
  if (changes.epidemic_time) shared_.write(kEpidemicTime, rates_.epidemic_time);
  if (changes.lags && !lagged_.empty()) sum_lags(rates_.lags, lagged_);
  if ((changes.lags || relinked) && spec_.linked()) {
    for_each_unit(
        [&](auto, std::size_t i) { sum_neighbours(i, graph, nullptr, neighbours_.row(i)); },
        length_);
  }
}

void Likelihood::refresh_layers(const RateChanges& changes, Pass next) {
  const bool shocked = shocks_ && (changes.endemic_time || shocks_changed_);
  shocks_changed_ = shocked && next == Pass::kForces;
  const bool background = covariates_ && (shocked || changes.endemic_time || changes.cells);
  const bool susceptible = susceptibility_ && changes.epidemic_cells;
  const bool dispersed = dispersion_ && changes.dispersion;
  const bool by_unit = unit_dispersion_ && changes.dispersion;
  if (!shocked && !background && !susceptible && !dispersed && !by_unit) return;
  if (background) covariates_->predictor.set_coefficients(parameters_.values);
  if (susceptible) susceptibility_->predictor.set_coefficients(parameters_.values);
  if (dispersed) dispersion_->prepare(rates_, parameters_.values);
  if (shocked) shocks_->prepare(rates_);
  if (next == Pass::kForces) return;
  for_each_task(spec_.units, threaded(length_), [&](std::size_t i) {
    if (shocked) shocks_->refresh(i);
    if (susceptible) susceptibility_->set_factors(i);
    if (dispersed) dispersion_->refresh(i, rates_, counts_.row(i, lead_), valid(i));
    if (by_unit) unit_dispersion_->refresh(i, rates_.dispersion_unit[i]);
    if (!background) return;
    if (changes.cells) covariates_->set_factors(i);
    covariates_->refresh(i, base_background(i), reported_.empty() ? nullptr : valid(i));
  });
}

ConstRow Likelihood::base_background(std::size_t unit, std::size_t start) const {
  return shocks_ ? shocks_->background(unit, start) : shared_.row(kEndemicTime, start);
}

bool Likelihood::threaded(std::size_t times) const {
  return times * spec_.units >= 2 * kCellsPerBlock;
}

void Likelihood::for_each_unit(const std::function<void(std::size_t, std::size_t)>& work,
                               std::size_t times) const {
  for_each_task(blocks_, threaded(times), [&](std::size_t block) {
    const std::size_t end = first_unit(block + 1);
    for (std::size_t i = first_unit(block); i < end; ++i) work(block, i);
  });
}

void Likelihood::sum_lags(const std::vector<double>& weights, Grid& out) const {
  for_each_unit(
      [&](auto, std::size_t i) {
        thread_local std::vector<ConstRow> rows;
        rows.clear();
        for (std::size_t lag = 1; lag <= weights.size(); ++lag)
          rows.push_back(counts_.row(i, lead_ - lag));
        kernels_.combine(rows, weights.data(), length_, out.row(i));
      },
      length_);
}

/// Of the rows of `of`, or of `own` if that is null.
void Likelihood::sum_neighbours(std::size_t unit, const Graph& graph, const Grid* of,
                                Row out) const {
  thread_local std::vector<ConstRow> rows;
  thread_local std::vector<double> ones;
  const std::span<const int> sources =
      spec_.weights ? spec_.weights->sources(unit) : graph.neighbours(static_cast<int>(unit));
  rows.clear();
  for (const int source : sources) rows.push_back(of != nullptr ? of->row(source) : own(source));
  if (ones.size() < rows.size()) ones.resize(rows.size(), 1);
  kernels_.combine(rows, spec_.weights ? weights_.data() + spec_.weights->start(unit) : ones.data(),
                   length_, out);
}

UnitCells Likelihood::cells(std::size_t unit, std::size_t start) const {
  return {
      .length = length_ - start,
      .valid = valid(unit, start),
      .counts = counts_.row(unit, lead_ + start),
      .own = own(unit, start),
      .neighbours = neighbours_.row(unit, start),
      .endemic_time =
          covariates_ ? covariates_->background(unit, start) : base_background(unit, start),
      .epidemic_time = shared_.row(kEpidemicTime, start),
      .endemic = rates_.endemic[unit],
      .local = rates_.local[unit],
      .imported = rates_.imported(unit),
      .overdispersion = unit_overdispersion(unit),
      .direct = rates_.direct(unit),
      .susceptibility = susceptibility_ ? susceptibility_->factors(unit, start) : nullptr,
      .overdispersions = dispersion_ ? dispersion_->overdispersions().row(unit, start) : nullptr};
}

const std::vector<double>& Likelihood::fits() const {
  if (!fits_known_ && !spec_.prior_only) {
    const ConstRow zero = shared_.row(kZero);
    for_each_unit([&](auto, std::size_t i) { fits_[i] = kernels_.fit(cells(i), zero, zero); },
                  length_);
    fits_known_ = true;
  }
  return fits_;
}

void Likelihood::restore_fits(std::vector<double> fits) const {
  fits_ = std::move(fits);
  fits_known_ = true;
}

CellConstant Likelihood::constant() const {
  if (const double common = spec_.dispersion_varies() ? 0 : rates_.overdispersion;
      constant_at_ != common) {
    constant_at_ = common;
    constant_ = summed_constants(frequencies_, common);
  }
  if (unit_dispersion_) return {constant_.value + unit_dispersion_->constant(), 0};
  return dispersion_ ? CellConstant{constant_.value + dispersion_->constant(), 0} : constant_;
}

double Likelihood::total() const {
  if (spec_.prior_only) return 0;
  return power_ * std::accumulate(fits().begin(), fits().end(), constant().value);
}

void Likelihood::add_change(const UnitChange& change, ConstRow base, Row out) const {
  boost::container::small_vector<ConstRow, 8> rows{base};
  boost::container::small_vector<double, 8> signs{change.present_weight};
  for (const auto& [units, sign] : {std::pair{&change.added, 1}, std::pair{&change.removed, -1}}) {
    for (const int unit : *units) {
      rows.push_back(own(unit));
      signs.push_back(sign * change.weight);
    }
  }
  kernels_.combine({rows.data(), rows.size()}, signs.data(), length_, out);
}

void Likelihood::evaluate(UnitChange& change) const {
  if (spec_.prior_only) return;
  const ConstRow zero = shared_.row(kZero);
  UnitCells changed = cells(change.unit);
  changed.endemic += change.endemic_shift;
  if (change.added.size() > 1 || change.removed.size() > 1 || change.weight != 1 ||
      change.present_weight != 1) {
    thread_local Grid sum;
    if (sum.row_bytes() < neighbours_.row_bytes()) sum = Grid(spec_.precision, 1, length_);
    add_change(change, changed.neighbours, sum.row(0));
    changed.neighbours = sum.row(0);
    change.fit = kernels_.fit(changed, zero, zero);
    return;
  }
  const auto row = [&](const UnitChange::Units& units) {
    return units.empty() ? zero : own(units.front());
  };
  change.fit = kernels_.fit(changed, row(change.added), row(change.removed));
}

void Likelihood::commit(const UnitChange& change) {
  if (change.endemic_shift != 0) {
    rates_.endemic[change.unit] += change.endemic_shift;
    parameters_.values[kUnitEffect][change.unit] = NAN;  // Differs from all, at the next update.
  }
  if (spec_.prior_only) return;
  add_change(change, neighbours_.row(change.unit), neighbours_.row(change.unit));
  fits_[change.unit] = change.fit;
}

Grid Likelihood::means() const {
  Grid out(spec_.precision, spec_.units, length_);
  for_each_unit([&](auto, std::size_t i) { kernels_.means(cells(i), out.row(i)); }, length_);
  return out;
}

double Likelihood::factor(Cell cell) const {
  return (shocks_ ? shocks_->factor(cell) : 1) * (covariates_ ? covariates_->factor(cell) : 1);
}

double Likelihood::mean(std::size_t unit, std::size_t time) const {
  const Cell cell{time, unit};
  const double scale = susceptibility(cell);
  return rates_.mean(cell, factor(cell), scale * past(unit, time),
                     scale * neighbours_.get(unit, time - 1));
}

double Likelihood::spread(Cell cell, double own, double neighbours) const {
  return susceptibility(cell) * rates_.mean(cell, 0, own, neighbours);
}

std::vector<std::pair<int, double>> Likelihood::targets(std::size_t unit,
                                                        const Graph& graph) const {
  std::vector<std::pair<int, double>> found;
  const int source = static_cast<int>(unit);
  if (!spec_.weights) {
    for (const int target : graph.neighbours(source)) found.emplace_back(target, 1);
    return found;
  }
  for (const int target : spec_.weights->sources(unit)) {
    const std::span<const int> sources = spec_.weights->sources(target);
    const std::size_t k = std::ranges::lower_bound(sources, source) - sources.begin();
    found.emplace_back(target, weights_[spec_.weights->start(target) + k]);
  }
  return found;
}

double Likelihood::lag_weight(std::size_t time, std::size_t later) const {
  const std::span<const double> rest = std::span(rates_.lags).subspan(later - time - 1);
  return time > 0 ? rest.front() : std::accumulate(rest.begin(), rest.end(), 0.0);
}

void Likelihood::add_to_count(Cell cell, double change,
                              const std::vector<std::pair<int, double>>& targets) {
  write_count(cell, count(cell.unit, cell.time) + change);
  for (std::size_t t = cell.time; t < std::min(cell.time + rates_.lags.size(), spec_.steps); ++t) {
    const double lagged = change * lag_weight(cell.time, t + 1);
    if (!lagged_.empty()) lagged_.set(cell.unit, t, lagged_.get(cell.unit, t) + lagged);
    for (const auto& [target, weight] : targets) {
      neighbours_.set(target, t, neighbours_.get(target, t) + weight * lagged);
    }
  }
}

}  // namespace epiweave::two_component
