#include "models/two_component/sampler/graph/edge_surrogate.hpp"

#include <cmath>
#include <numeric>

namespace epiweave::two_component {
namespace {

std::int16_t in_steps(double score) {
  return static_cast<std::int16_t>(std::clamp(score * EdgeScore::kSteps, -32000.0, 32000.0));
}

/// By time, the information in a typical unit's count about the cases that feed it.
std::vector<double> typical_weights(const Workspace& work) {
  const Rates& rates = work.likelihood.rates();
  std::vector<double> weights(work.spec.steps);
  for (std::size_t i = 0; i < work.spec.units; ++i) {
    for (std::size_t t = 0; t < weights.size(); ++t) weights[t] += work.likelihood.mean(i, t + 1);
  }
  for (std::size_t t = 0; t < weights.size(); ++t) {
    const double mean = std::max(weights[t] / static_cast<double>(work.spec.units), 1e-6);
    weights[t] = std::pow(rates.epidemic_time[t], 2) / (mean * (1 + rates.overdispersion * mean));
  }
  return weights;
}

}  // namespace

EdgeSurrogate::EdgeSurrogate(std::size_t units)
    : units_(units),
      scores_(2 * units * units),
      overlaps_(units),
      unit_products_(units),
      levels_(units, 1) {}

void EdgeSurrogate::measure_levels(const Workspace& work, std::vector<double> weights) {
  const Spec& spec = work.spec;
  const Rates& rates = work.likelihood.rates();
  const std::size_t length = padded_length(spec.steps);
  std::vector<ConstRow> own(units_);
  for (std::size_t i = 0; i < units_; ++i) own[i] = work.likelihood.own(i);
  Grid rows(spec.precision, 2, spec.steps);
  spec.kernels->combine(own, std::vector<double>(units_, 1 / static_cast<double>(units_)).data(),
                        length, rows.row(0));
  typical_own_.resize(spec.steps);
  rows.read(0, typical_own_);
  endemic_total_ = std::accumulate(rates.endemic_time.begin(), rates.endemic_time.end(), 1e-100);
  epidemic_total_ = std::inner_product(typical_own_.begin(), typical_own_.end(),
                                       rates.epidemic_time.begin(), 1e-100);
  migration_ = std::max(rates.migration, 0.01);

  // A level is a weighted regression on the typical series.
  for (std::size_t t = 0; t < spec.steps; ++t) weights[t] *= typical_own_[t];
  const double total =
      std::inner_product(typical_own_.begin(), typical_own_.end(), weights.begin(), 1e-100);
  rows.write(1, weights);
  for (std::size_t i = 0; i < units_; ++i) {
    levels_[i] = spec.kernels->dot(own[i], rows.row(1), length) / total;
  }
}

void EdgeSurrogate::measure_unit(const Workspace& work, std::size_t unit,
                                 std::array<float, 2>* edges) {
  const Spec& spec = work.spec;
  const Likelihood& likelihood = work.likelihood;
  const Rates& rates = likelihood.rates();
  Grid rows(spec.precision, 3, spec.steps);
  UnitProducts sums;
  for (std::size_t t = 0; t < spec.steps; ++t) {
    const double mean = std::max(likelihood.mean(unit, t + 1), 1e-6);
    const double precision = 1 / (mean * (1 + rates.overdispersion * mean));
    const double lambda = rates.epidemic_time[t], residual = likelihood.count(unit, t + 1) - mean;
    const double c = lambda * typical_own_[t], e = rates.endemic_time[t],
                 o = lambda * likelihood.past(unit, t + 1);
    sums.cc += precision * c * c;
    sums.ce += precision * c * e;
    sums.co += precision * c * o;
    sums.ee += precision * e * e;
    sums.eo += precision * e * o;
    sums.common_slope += precision * c * residual;
    sums.endemic_slope += precision * e * residual;
    rows.set(0, t, precision * lambda * c);
    rows.set(1, t, precision * lambda * residual);
    rows.set(2, t, precision * lambda * lambda);
  }

  const double receptive = rates.receptive[unit];
  for (std::size_t j = 0; j < units_; ++j) {
    const auto [along, gain, square] = spec.kernels->moments(
        rows.row(0), rows.row(1), rows.row(2), likelihood.own(j), padded_length(spec.steps));
    const double rest = square - levels_[j] * (2 * along - levels_[j] * sums.cc);
    edges[j] = {static_cast<float>(receptive * (gain - levels_[j] * sums.common_slope)),
                static_cast<float>(receptive * receptive * rest)};
  }
  // The residuals already lack what the present edges explain.
  const auto self = static_cast<int>(unit);
  for (const int j : work.state.graph.neighbours(self))
    edges[j][0] += static_cast<float>(rates.migration) * edges[j][1];
  const double imported = rates.imported(unit) * incidence(work.state.graph, self),
               endemic = rates.endemic[unit];
  sums.common_slope += sums.cc * imported + sums.ce * endemic + sums.co * rates.local[unit];
  sums.endemic_slope += sums.ce * imported + sums.ee * endemic + sums.eo * rates.local[unit];
  const double leeway = work.state.parameters.scalar(kUnitSd) * endemic;
  sums.compensation = leeway > 0 ? -sums.ce / (sums.ee + 1 / (leeway * leeway)) : 0;
  unit_products_[unit] = sums;
}

double EdgeSurrogate::mean_information() const {
  double sum = 1e-100;
  for (const UnitProducts& unit : unit_products_) sum += unit.cc;
  return sum / static_cast<double>(units_);
}

void EdgeSurrogate::measure_overlaps(const Workspace& work, std::vector<double> weights,
                                     double weight) {
  double total = 1e-100;
  for (std::size_t t = 0; t < weights.size(); ++t)
    total += weights[t] * typical_own_[t] * typical_own_[t];
  const double common = EdgeScore::kSteps * migration_ * migration_ * mean_information();
  for (double& one : weights) one *= common / total;
  overlaps_.measure(work, weights, levels_, common, weight);
}

void EdgeSurrogate::measure(const Workspace& work, double weight) {
  if (work.spec.prior_only) return;
  const std::vector<double> weights = typical_weights(work);
  measure_levels(work, weights);
  std::vector<std::array<float, 2>> directed(units_ * units_);
  work.likelihood.for_each_unit(
      [&](auto, std::size_t i) { measure_unit(work, i, &directed[i * units_]); },
      work.spec.steps * units_);
  measure_overlaps(work, weights, weight);
  running_.resize(pair_count(units_));
  for (std::size_t i = 1, pair = 0; i < units_; ++i) {
    for (std::size_t j = 0; j < i; ++j, ++pair) {
      const std::size_t forth = i * units_ + j, back = j * units_ + i;
      for (std::size_t k = 0; k < 2; ++k) {
        // What overflows, as it may at a wild start, teaches nothing.
        const float seen = directed[forth][k] + directed[back][k];
        if (std::abs(seen) < 1e30)
          running_[pair][k] += static_cast<float>(weight) * (seen - running_[pair][k]);
        scores_[2 * forth + k] = scores_[2 * back + k] =
            in_steps(running_[pair][k] * migration_ * (k == 0 ? 1 : migration_));
      }
    }
  }
}

double EdgeSurrogate::lambda_scale(const Workspace& work) const {
  const std::vector<double>& lambda = work.likelihood.rates().epidemic_time;
  return std::inner_product(typical_own_.begin(), typical_own_.end(), lambda.begin(), 0.0) /
         epidemic_total_;
}

std::vector<IncidenceCurve> EdgeSurrogate::curves(const Workspace& work, Compensation kind) const {
  const Rates& rates = work.likelihood.rates();
  const double lambda = lambda_scale(work);
  const double season =
      std::accumulate(rates.endemic_time.begin(), rates.endemic_time.end(), 0.0) / endemic_total_;
  const double per_overlap = 1 / (EdgeScore::kSteps * migration_ * migration_ * mean_information());
  std::vector<IncidenceCurve> all(units_);
  for (std::size_t i = 0; i < units_; ++i) {
    const UnitProducts& g = unit_products_[i];
    const double strength = rates.migration * rates.receptive[i] * lambda,
                 own = rates.local[i] * lambda;
    const double k = g.compensation;
    // The endemic rate that the unit would have with no neighbours, which compensation keeps
    // constant.
    double endemic = rates.endemic[i] * season;
    if (k != 0) endemic -= k * strength * incidence(work.state.graph, static_cast<int>(i));
    const double along_common = g.common_slope - g.co * own - g.ce * endemic;
    const double along_endemic = g.endemic_slope - g.eo * own - g.ee * endemic;
    const double power = work.likelihood.power();
    IncidenceCurve curve{power * strength * (along_common + k * along_endemic),
                         power * strength * strength * g.curvature(),
                         k == 0 ? 0 : k * strength / season};
    curve.per_overlap = power * strength * strength * g.cc * per_overlap;
    if (k != 0 && kind == Compensation::kCurved) {
      // The integral of the best linear compensation at each endemic rate.
      const double sd = work.state.parameters.scalar(kUnitSd) * season;
      curve.compensation = -g.ce / g.ee * strength / season;
      curve.reserve = 1 / (power * g.ee * sd * sd);
    }
    if (std::isfinite(curve.slope + curve.curvature + curve.compensation + curve.reserve +
                      curve.per_overlap))
      all[i] = curve;
  }
  return all;
}

double EdgeSurrogate::typical_curvature(const Workspace& work) const {
  return work.likelihood.power() * median_curvature(work.likelihood.rates().receptive);
}

double EdgeSurrogate::reference_curvature(const Workspace& work) const {
  return work.likelihood.power() * median_curvature(std::vector<double>(units_, 1));
}

double EdgeSurrogate::median_curvature(const std::vector<double>& receptive) const {
  std::vector<double> curvatures;
  for (std::size_t i = 0; i < units_; ++i) {
    const double strength = migration_ * receptive[i];
    curvatures.push_back(strength * strength * unit_products_[i].curvature());
  }
  std::erase_if(curvatures, [](double curvature) { return std::isnan(curvature); });
  if (curvatures.empty()) return 0;
  const auto median = curvatures.begin() + std::ssize(curvatures) / 2;
  std::ranges::nth_element(curvatures, median);
  return *median / 2;
}

double EdgeSurrogate::incidence(const Graph& graph, int unit) const {
  double sum = 0;
  for (const int other : graph.neighbours(unit)) sum += levels_[other];
  return sum;
}

void EdgeSurrogate::archive(Archive& archive) {
  // The overlaps follow the scores in one array. A checkpoint may end it after the scores.
  const std::size_t scores = scores_.size();
  std::vector<std::int16_t> tables = scores_;
  tables.insert(tables.end(), overlaps_.table().begin(), overlaps_.table().end());
  archive(tables, running_, unit_products_, levels_, typical_own_, endemic_total_, epidemic_total_,
          migration_);
  if (!archive.restoring()) return;
  tables.resize(std::max(tables.size(), scores));
  const auto split = tables.begin() + static_cast<std::ptrdiff_t>(scores);
  scores_.assign(tables.begin(), split);
  overlaps_ = EdgeOverlaps(units_, {split, tables.end()});
}

}  // namespace epiweave::two_component
