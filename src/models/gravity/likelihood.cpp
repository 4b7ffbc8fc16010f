#include "models/gravity/likelihood.hpp"

#include <tbb/blocked_range.h>
#include <tbb/parallel_for.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "models/gravity/ageing.hpp"

namespace epiweave::gravity {

/// One target's log likelihood. The slope by the intercept also gives those by the effects.
struct Term {
  double value = 0;
  std::array<double, kFirstEffect> slopes{};
};

/// A source as one target sees it.
struct Pair {
  std::size_t source;
  double log_odds;  ///< Before waning and treatment.
  double by_decay, by_power;
};

namespace {

/// The chance of infection in one period, and its hazard -log(1 - chance).
struct Risk {
  double chance, hazard;
};

Risk risk_of(double log_odds) {
  if (log_odds > 36) return {1, log_odds};
  if (log_odds < -100) return {0, 0};
  const double odds = std::exp(log_odds);
  return {odds / (1 + odds), odds < 1e-4 ? odds * (1 - odds * (0.5 - odds / 3)) : std::log1p(odds)};
}

void add_slopes(Term& term, const Pair& pair, double by_log_odds) {
  term.slopes[kIntercept] += by_log_odds;
  term.slopes[kDistanceDecay] += by_log_odds * pair.by_decay;
  term.slopes[kMassPower] += by_log_odds * pair.by_power;
}

}  // namespace

/// The work of one thread, with its scratch.
class Likelihood::TargetTerms {
 public:
  TargetTerms(const Likelihood& data, const ParameterValues& values,
              const std::vector<double>& lightness)
      : data_(data), kernel_(data.kernel_), values_(values), lightness_(lightness) {
    pairs_.reserve(kernel_.locations());
    if (kernel_.form() != Form::kExpCaves)
      ageing_.set(kernel_, 0, values[kWaning], kernel_.periods());
  }

  Term of(std::size_t target) {
    target_ = target;
    const std::size_t period = data_.infected_[target];
    if (period == 0) return {};
    if (kernel_.form() == Form::kExpCaves) ageing_.set(kernel_, target, values_[kWaning], period);
    find_pairs(period);
    Term term = period < kernel_.periods() ? infection(period) : Term{};
    for (const Pair& pair : pairs_) add_escapes(pair, period - 1, term);
    return term;
  }

 private:
  void find_pairs(std::size_t period) {
    const double baseline = kernel_.baseline(values_, target_);
    pairs_.clear();
    for (const std::size_t source : data_.sources_) {
      if (data_.infected_[source] >= period) break;
      const double distance = kernel_.distance(target_, source);
      if (distance == kNoLimit) continue;
      const double reach = distance * lightness_[source] * lightness_[target_];
      const double loss = values_[kDistanceDecay] * reach;
      pairs_.push_back({source, baseline - loss, -reach,
                        loss * (kernel_.log_mass(source) + kernel_.log_mass(target_))});
    }
  }

  double log_odds_in(const Pair& pair, std::size_t period) const {
    return pair.log_odds - values_[kWaning] * ageing_.g(period - data_.infected_[pair.source]) -
           values_[kProtection] * kernel_.treated(target_, period - 1) -
           values_[kContainment] * kernel_.treated(pair.source, period - 1);
  }

  void add_period_slopes(Term& term, const Pair& pair, std::size_t period, double slope) const {
    add_slopes(term, pair, slope);
    term.slopes[kWaning] -= slope * ageing_.g(period - data_.infected_[pair.source]);
    term.slopes[kProtection] -= slope * kernel_.treated(target_, period - 1);
    term.slopes[kContainment] -= slope * kernel_.treated(pair.source, period - 1);
  }

  /// The target escapes this source in every period up to `last`.
  void add_escapes(const Pair& pair, std::size_t last, Term& term) const {
    const std::size_t start = data_.infected_[pair.source];
    if (start == last) return;
    if (!kernel_.ever_treated(target_) && !kernel_.ever_treated(pair.source)) {
      if (pair.log_odds < -100) return;
      const double odds = std::exp(pair.log_odds);
      if (odds <= Ageing::kSmallOdds) {
        const Ageing::Escapes escapes = ageing_.escapes(odds, last - start);
        term.value -= escapes.hazard;
        add_slopes(term, pair, -escapes.by_log_odds);
        term.slopes[kWaning] -= escapes.by_waning;
        return;
      }
    }
    for (std::size_t period = start + 1; period <= last; ++period) {
      const Risk risk = risk_of(log_odds_in(pair, period));
      term.value -= risk.hazard;
      add_period_slopes(term, pair, period, -risk.chance);
    }
  }

  /// log(1 - exp(-hazard)), with the hazard summed over sources.
  Term infection(std::size_t period) const {
    double highest = kImpossible;
    for (const Pair& pair : pairs_) highest = std::max(highest, log_odds_in(pair, period));
    if (highest == kImpossible) return {kImpossible};
    // Odds below exp(-40) equal their hazard, so they can be lifted to that clear of underflow.
    const double lift = highest < -40 ? -40 - highest : 0;
    Term term;
    double hazard = 0;
    for (const Pair& pair : pairs_) {
      const double log_odds = log_odds_in(pair, period);
      const Risk risk = risk_of(lift > 0 ? log_odds - highest - 40 : log_odds);
      hazard += risk.hazard;
      add_period_slopes(term, pair, period, risk.chance);
    }
    const double by_hazard = 1 / std::expm1(hazard);
    for (double& slope : term.slopes) slope *= by_hazard;
    term.value = std::log(-std::expm1(-hazard)) - lift;
    return term;
  }

  const Likelihood& data_;
  const Kernel& kernel_;
  const ParameterValues& values_;
  const std::vector<double>& lightness_;
  std::size_t target_ = 0;
  Ageing ageing_;
  std::vector<Pair> pairs_;
};

Likelihood::Likelihood(const Kernel& kernel, std::vector<std::size_t> infected)
    : kernel_(kernel), infected_(std::move(infected)), sources_(infected_.size()) {
  const auto period_of = [&](std::size_t location) { return infected_[location]; };
  std::iota(sources_.begin(), sources_.end(), 0);
  std::ranges::stable_sort(sources_, {}, period_of);
  for (const std::size_t period : infected_) {
    pairs_ += std::ranges::lower_bound(sources_, period, {}, period_of) - sources_.begin();
  }
}

double Likelihood::evaluate(const ParameterValues& values, std::span<double> gradient) const {
  constexpr std::size_t kPairsPerTask = 4000;
  const std::vector<double> lightness = kernel_.lightness(values);
  std::vector<Term> terms(kernel_.locations());
  const auto fill = [&](const tbb::blocked_range<std::size_t>& targets) {
    TargetTerms worker(*this, values, lightness);
    for (std::size_t target = targets.begin(); target < targets.end(); ++target) {
      terms[target] = worker.of(target);
    }
  };
  const tbb::blocked_range<std::size_t> all(0, terms.size(),
                                            1 + terms.size() * kPairsPerTask / (pairs_ + 1));
  if (all.is_divisible()) {
    tbb::parallel_for(all, fill);
  } else {
    fill(all);
  }

  double sum = 0;
  for (std::size_t target = 0; target < terms.size(); ++target) {
    const Term& term = terms[target];
    sum += term.value;
    for (std::size_t k = 0; k < kFirstEffect; ++k) gradient[k] += term.slopes[k];
    for (std::size_t k = 0; k < kernel_.covariates().size(); ++k) {
      gradient[kFirstEffect + k] += term.slopes[kIntercept] * kernel_.covariates()[k][target];
    }
  }
  return sum;
}

}  // namespace epiweave::gravity
