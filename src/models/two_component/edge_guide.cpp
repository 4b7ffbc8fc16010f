#include "models/two_component/edge_guide.hpp"

#include <cmath>
#include <numeric>

#include "models/two_component/learned_information.hpp"

namespace epiweave::two_component {
namespace {

void blend(float& mean, double value, double weight) {
  // Values that overflow, as those of a wild start may, teach nothing.
  if (std::abs(value) < 1e30) mean += static_cast<float>(weight * (value - mean));
}

}  // namespace

void EdgeGuide::learn(const Workspace& work) {
  if (!ready()) {
    units_ = work.spec.units;
    pairs_.resize(units_ * units_);
    unit_guides_.resize(units_);
    urns_.resize(units_ * urn_size());
    degrees_.resize(units_);
    frequencies_.resize(pair_count(units_));
    recent_ = frequencies_;
  }
  for (const std::uint32_t pair : work.state.graph.pair_indices()) recent_[pair] += 1;
  recent_steps_ += 1;
  if (looks_ == 0 || (time_to_learn(work.stage, last_look_) &&
                      work.stage.step > last_look_ + last_look_ / 6 + 1)) {
    looks_ += 1;
    last_look_ = work.stage.step;
    const double weight = std::max(1 / looks_, 0.3);
    if (!work.spec.prior_only) measure(work, weight);
    fill_urns(work, weight);
  }
  if (work.stage.step + 1 >= work.stage.warmup) {
    frequencies_ = recent_ = std::vector<float>();
  }
}

void EdgeGuide::measure(const Workspace& work, double weight) {
  const Spec& spec = work.spec;
  const Likelihood& likelihood = work.likelihood;
  const Rates& rates = likelihood.rates();
  const std::size_t steps = spec.steps, length = padded_length(steps);

  std::vector<ConstRow> own;
  for (std::size_t i = 0; i < units_; ++i) own.push_back(likelihood.own(i));
  Grid typical(spec.precision, 1, steps);
  spec.kernels->combine(own, std::vector<double>(units_, 1 / static_cast<double>(units_)).data(),
                        length, typical.row(0));
  typical_own_.resize(steps);
  typical.read(0, typical_own_);
  endemic_total_ = std::accumulate(rates.endemic_time.begin(), rates.endemic_time.end(), 1e-100);
  epidemic_total_ = std::inner_product(typical_own_.begin(), typical_own_.end(),
                                       rates.epidemic_time.begin(), 1e-100);

  // Each direction of a pair first; they are added up below.
  std::vector<std::array<float, 2>> directed(units_ * units_);
  likelihood.for_each_unit(
      [&](std::size_t /*block*/, std::size_t i) {
        const auto unit = static_cast<int>(i);
        Grid rows(spec.precision, 3, steps);
        UnitGuide sums{.cc = 1e-100};
        for (std::size_t t = 0; t < steps; ++t) {
          const double mean = std::max(likelihood.mean(i, t + 1), 1e-6);
          const double precision = 1 / (mean * (1 + rates.overdispersion * mean));
          const double lambda = rates.epidemic_time[t],
                       residual = likelihood.count(i, t + 1) - mean;
          const double c = lambda * typical_own_[t], e = rates.endemic_time[t],
                       o = lambda * likelihood.past(i, t + 1);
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
        for (std::size_t j = 0; j < units_; ++j) {
          const auto [along, gain, square] =
              spec.kernels->moments(rows.row(0), rows.row(1), rows.row(2), own[j], length);
          const double load = along / sums.cc, rest = std::max(square - load * along, 0.0);
          const double present =
              work.state.graph.has_edge(unit, static_cast<int>(j)) ? rates.imported(i) : 0;
          const double receptive = rates.receptive[i];
          blend(pairs_[i * units_ + j].load, load, weight);
          directed[i * units_ + j] = {
              static_cast<float>(receptive * (gain - load * sums.common_slope + present * rest)),
              static_cast<float>(receptive * receptive * rest)};
        }
        const double imported = rates.imported(i) * load(work.state.graph, unit),
                     endemic = rates.endemic[i];
        sums.common_slope += sums.cc * imported + sums.ce * endemic + sums.co * rates.local[i];
        sums.endemic_slope += sums.ce * imported + sums.ee * endemic + sums.eo * rates.local[i];
        const double leeway = work.state.parameters.scalar(kUnitSd) * endemic;
        sums.compensation = leeway > 0 ? -sums.ce / (sums.ee + 1 / (leeway * leeway)) : 0;
        unit_guides_[i] = sums;
      },
      length * units_);

  likelihood.for_each_unit(
      [&](std::size_t /*block*/, std::size_t i) {
        for (std::size_t j = 0; j < units_; ++j) {
          const std::size_t forth = i * units_ + j, back = j * units_ + i;
          pairs_[forth].other_load = pairs_[back].load;
          blend(pairs_[forth].slope, directed[forth][0] + directed[back][0], weight);
          blend(pairs_[forth].curvature, directed[forth][1] + directed[back][1], weight);
        }
      },
      units_);
}

void EdgeGuide::fill_urns(const Workspace& work, double weight) {
  for (std::size_t pair = 0; pair < frequencies_.size(); ++pair) {
    blend(frequencies_[pair], recent_[pair] / recent_steps_, weight);
  }
  std::ranges::fill(recent_, 0);
  recent_steps_ = 0;

  const double strength = work.likelihood.rates().migration * lambda_scale(work);
  work.likelihood.for_each_unit(
      [&](std::size_t /*block*/, std::size_t i) {
        // How often warm-up saw each edge, and a share for those that score well but went unseen.
        constexpr double kUnseenShare = 0.3;
        std::vector<double> seen(units_), promise(units_);
        for (std::size_t j = 0; j < units_; ++j) {
          if (j == i) continue;
          const auto a = static_cast<int>(i), b = static_cast<int>(j);
          const PairGuide& guide = pair(a, b);
          const double score = strength * (guide.slope - strength * guide.curvature / 2);
          seen[j] = frequencies_[pair_index(a, b)];
          promise[j] = std::exp(std::fmin(std::fmax(score, -30), 3) +
                                std::clamp(work.edge_prior.pair_term(a, b), -30.0, 0.0));
        }
        degrees_[i] = std::accumulate(seen.begin(), seen.end(), 0.0);
        const double unseen = kUnseenShare * (degrees_[i] + 1);
        const double scale = unseen / std::accumulate(promise.begin(), promise.end(), 0.0);
        const auto size = static_cast<double>(urn_size());
        double cumulative = 0;
        std::size_t filled = 0;
        for (std::size_t j = 0; j < units_; ++j) {
          cumulative += (seen[j] + scale * promise[j]) * size / (degrees_[i] + unseen);
          const std::size_t end = j + 1 == units_
                                      ? urn_size()
                                      : std::min<std::size_t>(std::lround(cumulative), urn_size());
          const double share = static_cast<double>(end - filled) / size;
          pairs_[i * units_ + j].log_proposal = static_cast<float>(std::log(
              (share * (kUniformEvery - 1) + 1 / static_cast<double>(units_)) / kUniformEvery));
          for (; filled < end; ++filled)
            urns_[i * urn_size() + filled] = static_cast<std::uint16_t>(j);
        }
      },
      4 * units_);
}

double EdgeGuide::lambda_scale(const Workspace& work) const {
  const std::vector<double>& lambda = work.likelihood.rates().epidemic_time;
  return std::inner_product(typical_own_.begin(), typical_own_.end(), lambda.begin(), 0.0) /
         epidemic_total_;
}

std::vector<LoadCurve> EdgeGuide::curves(const Workspace& work, double migration,
                                         bool compensate) const {
  const Rates& rates = work.likelihood.rates();
  const double lambda = lambda_scale(work);
  const double season =
      std::accumulate(rates.endemic_time.begin(), rates.endemic_time.end(), 0.0) / endemic_total_;
  std::vector<LoadCurve> all(units_);
  for (std::size_t i = 0; i < units_; ++i) {
    const UnitGuide& g = unit_guides_[i];
    const double strength = migration * rates.receptive[i] * lambda, own = rates.local[i] * lambda;
    const double k = compensate ? g.compensation : 0;
    // The endemic rate that the unit would have with no load, which compensation keeps constant.
    double endemic = rates.endemic[i] * season;
    if (k != 0) endemic -= k * strength * load(work.state.graph, static_cast<int>(i));
    const double along_common = g.common_slope - g.co * own - g.ce * endemic;
    const double along_endemic = g.endemic_slope - g.eo * own - g.ee * endemic;
    const LoadCurve curve{strength * (along_common + k * along_endemic),
                          strength * strength * (g.cc + 2 * k * g.ce + k * k * g.ee),
                          k == 0 ? 0 : k * strength / season};
    if (std::isfinite(curve.slope + curve.curvature + curve.compensation)) all[i] = curve;
  }
  return all;
}

double EdgeGuide::load(const Graph& graph, int unit) const {
  double sum = 0;
  for (const int other : graph.neighbours(unit)) sum += pair(unit, other).load;
  return sum;
}

void EdgeGuide::archive(Archive& archive) {
  archive(units_, pairs_, unit_guides_, urns_, degrees_, typical_own_, endemic_total_,
          epidemic_total_, frequencies_, recent_, recent_steps_, looks_, last_look_);
}

}  // namespace epiweave::two_component
