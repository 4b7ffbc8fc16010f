#include "models/two_component/sampler/continuous/smooth_target.hpp"

#include <cmath>
#include <numeric>

#include "mcmc/hamiltonian.hpp"
#include "models/two_component/model/priors.hpp"
#include "models/two_component/sampler/continuous/regression_information.hpp"

namespace epiweave::two_component {

SmoothTarget::SmoothTarget(const Spec& spec)
    : spec_(spec), scales_lambda_(!spec.fixed_levels && !spec.published) {
  for (std::size_t b = kGamma; b <= kPowerLawDecay; ++b) {
    if (spec.published && (b == kGamma || b == kMigration)) continue;
    for (std::size_t k = 0; k < spec.blocks[b].size; ++k) {
      if (spec.blocks[b].is_free(k))
        coordinates_.push_back({static_cast<Block>(b), k, Axis(spec.blocks[b].priors[k])});
    }
  }
  for (const EffectBlocks& blocks : kEffects) {
    if (spec.has(blocks.effect)) effects_.push_back(blocks);
  }
  if (!effects_.empty()) groups_ = spec.blocks[effects_[0].effect].size;
}

std::size_t SmoothTarget::place(Block block) const {
  const auto found = std::ranges::find(coordinates_, block, &Coordinate::block);
  return found == coordinates_.end() ? size() : found - coordinates_.begin();
}

std::vector<std::size_t> SmoothTarget::dispersion_rows(const ArrowMatrix& matrix) const {
  // Each is the last of its block.
  std::vector<std::size_t> rows(spec_.blocks[kDispersionEffect].size);
  for (std::size_t i = 0; i < rows.size(); ++i)
    rows[i] = matrix.shared + (i + 1) * effects_.size() - 1;
  return rows;
}

void SmoothTarget::add_holds(const Workspace& work, ArrowMatrix& matrix) const {
  for (std::size_t k = 0; k < coordinates_.size(); ++k) {
    if (work.holding(coordinates_[k].block)) matrix.diagonal(k) += tuning::kHeldInformation;
  }
  if (!work.holding(kDispersionEffect)) return;
  for (const std::size_t row : dispersion_rows(matrix))
    matrix.diagonal(row) += tuning::kHeldInformation;
}

std::vector<double> SmoothTarget::enter(const Workspace& work, bool hold_lags) {
  holding_lags_ = hold_lags;
  at_ = work.state.parameters;
  levels_ = at_.lambda.levels;
  std::vector<double> x;
  x.reserve(size());
  for (const auto& [block, k, axis] : coordinates_) x.push_back(axis.of(at_.values[block][k]));
  if (scales_lambda_) x.push_back(0);
  for (std::size_t i = 0; x.size() < size(); ++i) {
    for (const EffectBlocks& blocks : effects_) x.push_back(at_.values[blocks.effect][i]);
  }
  return x;
}

void SmoothTarget::place_at(std::span<const double> x) {
  std::size_t place = 0;
  for (const auto& [block, k, axis] : coordinates_) {
    const double coordinate = x[place++];
    if (held(block)) continue;
    at_.values[block][k] = axis.at(coordinate).value;
  }
  if (scales_lambda_) {
    const double factor = std::exp(x[place++]);
    for (std::size_t k = 0; k < levels_.size(); ++k) at_.lambda.levels[k] = levels_[k] * factor;
  }
  for (const EffectBlocks& blocks : effects_) {
    for (std::size_t k = place++; double& effect : at_.values[blocks.effect]) {
      effect = x[k];
      k += effects_.size();
    }
  }
}

void SmoothTarget::leave(Workspace& work, std::span<const double> x) {
  place_at(x);
  work.state.parameters = at_;
  work.sync();
}

double SmoothTarget::log_density(Workspace& work, std::span<const double> x,
                                 std::span<double> gradient) {
  return evaluate(work, x, gradient, nullptr);
}

double SmoothTarget::evaluate(Workspace& work, std::span<const double> x,
                              std::span<double> gradient, const Grid* counts) {
  place_at(x);
  work.likelihood.update(at_, work.state.graph);
  clear_slopes();
  double lambda_slope = 0;
  const double value = work.likelihood.gradient(slopes_, lambda_slope, counts);
  return value + add_priors(x, lambda_slope, counts == nullptr, gradient);
}

double SmoothTarget::forces(Workspace& work, std::span<const double> x,
                            std::span<double> gradient) {
  place_at(x);
  clear_slopes();
  double lambda_slope = 0;
  const double value = work.likelihood.forces(at_, work.state.graph, slopes_, lambda_slope);
  return value + add_priors(x, lambda_slope, true, gradient);
}

void SmoothTarget::clear_slopes() {
  for (std::size_t b = 0; b < kBlocks; ++b) slopes_[b].assign(at_.values[b].size(), 0);
  if (holding_lags_) slopes_[kLagDecay].clear();
}

double SmoothTarget::add_priors(std::span<const double> x, double lambda_slope, bool whole,
                                std::span<double> gradient) const {
  double sum = 0;
  std::size_t place = 0;
  const auto store = [&](double slope) { gradient[place++] = slope; };
  for (const auto& [block, k, axis] : coordinates_) {
    if (held(block)) {
      store(0);
      continue;
    }
    const ScalarPrior& prior = axis.prior();
    const BoundedValue bounded = axis.at(x[place]);
    sum += prior.log_density(bounded.value) + std::log(bounded.stretch);
    store((slopes_[block][k] + prior.slope(bounded.value)) * bounded.stretch +
          bounded.log_stretch_slope);
  }
  if (scales_lambda_) {
    // Each level's Gamma prior, times the Jacobian of scaling it.
    const Conjugate prior = level_prior(spec_, at_);
    for (const double level : at_.lambda.levels) {
      sum += level > 0 ? prior.a * x[place] - prior.b * level : kImpossible;
      lambda_slope += prior.a - prior.b * level;
    }
    store(lambda_slope);
  }
  for (const auto& [effect, sd] : effects_) {
    const double precision = whole ? 1 / (at_.scalar(sd) * at_.scalar(sd)) : 0;
    const std::vector<double>& values = at_.values[effect];
    sum -= precision * std::transform_reduce(values.begin(), values.end(), values.begin(), 0.0) / 2;
    for (std::size_t k = place++; const double slope : slopes_[effect]) {
      gradient[k] = slope - precision * x[k];
      k += effects_.size();
    }
  }
  return sum;
}

ArrowMatrix SmoothTarget::regression_information(Workspace& work, const std::vector<double>& x) {
  constexpr double kStep = 1e-3;
  place_at(x);
  ArrowMatrix matrix = empty_matrix();
  for (std::size_t k = 0; k < coordinates_.size(); ++k) {
    const auto slope = [&](double coordinate) {
      const BoundedValue at = axis(k).at(coordinate);
      return axis(k).prior().slope(at.value) * at.stretch + at.log_stretch_slope;
    };
    matrix.diagonal(k) = std::abs(slope(x[k]) - slope(x[k] + kStep)) / kStep;
  }
  const auto find = [&](Block block, std::size_t element) -> std::optional<ScaledCoordinate> {
    for (std::size_t k = 0; k < coordinates_.size(); ++k) {
      if (coordinates_[k].block != block || coordinates_[k].element != element) continue;
      const BoundedValue at = axis(k).at(x[k]);
      return ScaledCoordinate{k, at.stretch / (block == kOverdispersion ? at.value : 1)};
    }
    return std::nullopt;
  };
  add_regression_information(work, at_, find, matrix);
  return matrix;
}

void SmoothTarget::set_dispersion_information(Workspace& work, const std::vector<double>& x,
                                              ArrowMatrix& matrix) {
  constexpr double kStep = 0.05;
  const std::size_t common = place(kOverdispersion);
  const bool by_unit = spec_.has(kDispersionEffect);
  if (common == size() && !by_unit) return;
  const std::vector<std::size_t> places = by_unit ? dispersion_rows(matrix) : std::vector{common};
  std::vector<double> shifted = x, here(x.size()), there(x.size());
  for (const std::size_t k : places) shifted[k] += kStep;
  log_density(work, x, here);
  log_density(work, shifted, there);
  const double prior = by_unit ? std::pow(at_.scalar(kDispersionSd), -2) : 0;
  for (const std::size_t k : places) {
    const double information = matrix.diagonal(k) = std::abs((here[k] - there[k]) / kStep - prior);
    if (!by_unit || common == size()) continue;
    matrix.at(k, common) = information;
    matrix.diagonal(common) += information;
  }
}

ArrowMatrix SmoothTarget::information(Workspace& work, const std::vector<double>& x) {
  if (spec_.history) return regression_information(work, x);
  // With the counts replaced by their means, observed information is expected information, which
  // is never negative however far the chain is from the mode.
  place_at(x);
  work.likelihood.update(at_, work.state.graph);
  const Grid means = work.likelihood.means();
  ArrowMatrix matrix = empty_matrix();
  differentiate(
      x, [&](auto at, auto gradient) { return evaluate(work, at, gradient, &means); }, matrix);

  // That does not hold for the variance's own parameters, which are orthogonal to the others.
  set_dispersion_information(work, x, matrix);
  return matrix;
}

void SmoothTarget::add_effect_precisions(ArrowMatrix& matrix, double factor) const {
  for (std::size_t row = matrix.shared; row < matrix.size(); ++row) {
    const double sd = at_.scalar(effects_[(row - matrix.shared) % effects_.size()].sd);
    matrix.diagonal(row) += factor / (sd * sd);
  }
}

}  // namespace epiweave::two_component
