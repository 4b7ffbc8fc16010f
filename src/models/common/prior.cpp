#include "models/common/prior.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <stdexcept>

#include "base/error.hpp"
#include "base/fields.hpp"

namespace epiweave {

ScalarPrior::ScalarPrior(const Prior& prior, const Prior& fallback, double low, double high)
    : low_(low),
      high_(high),
      declared_{prior.family.empty() ? fallback.family : prior.family, prior.arguments} {
  const std::string& name = declared_.family;
  const std::vector<double>& numbers = prior.arguments;
  const std::string text = prior_text(prior);
  if (numbers.empty()) throw std::invalid_argument("the prior has no numbers");
  a_ = name == "exponential" ? 1 : numbers.front();
  b_ = numbers.back();

  const auto choose = [&](Kind kind, std::size_t count, bool valid, std::string_view form) {
    if (numbers.size() != count || !valid) {
      throw std::invalid_argument(fmt::format("'{}' is not {}{}", text, name, form));
    }
    kind_ = kind;
  };
  if (name == "normal") {
    choose(Kind::kNormal, 2, b_ > 0, "(mean, sd) with sd > 0");
  } else if (name == "lognormal") {
    choose(Kind::kLognormal, 2, b_ > 0, "(mean of the log, sd of the log) with sd > 0");
  } else if (name == "gamma") {
    choose(Kind::kGamma, 2, a_ > 0 && b_ > 0, "(shape, rate) with both > 0");
  } else if (name == "exponential") {
    choose(Kind::kGamma, 1, b_ > 0, "(rate) with rate > 0");
  } else if (name == "beta") {
    choose(Kind::kBeta, 2, a_ > 0 && b_ > 0, "(a, b) with both > 0");
  } else if (name == "uniform") {
    choose(Kind::kUniform, 2, a_ < b_, "(low, high) with low < high");
  } else if (name == "cauchy") {
    choose(Kind::kCauchy, 2, b_ > 0, "(centre, scale) with scale > 0");
  } else {
    throw std::invalid_argument(fmt::format(
        "'{}' is not one of normal, lognormal, gamma, exponential, beta, uniform, cauchy", name));
  }

  if (kind_ != Kind::kNormal && kind_ != Kind::kCauchy) {
    low_ = std::max(low_, kind_ == Kind::kUniform ? a_ : 0);
  }
  if (kind_ == Kind::kUniform) high_ = std::min(high_, b_);
  if (kind_ == Kind::kBeta) high_ = std::min(high_, 1.);
  if (low_ >= high_) {
    throw std::invalid_argument(
        fmt::format("'{}' gives no weight to the possible values, {} to {}", text, low, high));
  }
}

std::string ScalarPrior::text() const {
  return prior_text(declared_);
}

double ScalarPrior::log_density(double value) const {
  if (!(value > low_ && value < high_)) return kImpossible;
  switch (kind_) {
    case Kind::kNormal:
      return -std::pow((value - a_) / b_, 2) / 2;
    case Kind::kLognormal:
      return -std::pow((std::log(value) - a_) / b_, 2) / 2 - std::log(value);
    case Kind::kGamma:
      return (a_ - 1) * std::log(value) - b_ * value;
    case Kind::kBeta:
      return (a_ - 1) * std::log(value) + (b_ - 1) * std::log1p(-value);
    case Kind::kCauchy:
      return -std::log1p(std::pow((value - a_) / b_, 2));
    case Kind::kUniform:
      break;
  }
  return 0;
}

double ScalarPrior::slope(double value) const {
  switch (kind_) {
    case Kind::kNormal:
      return (a_ - value) / (b_ * b_);
    case Kind::kLognormal:
      return ((a_ - std::log(value)) / (b_ * b_) - 1) / value;
    case Kind::kGamma:
      return (a_ - 1) / value - b_;
    case Kind::kBeta:
      return (a_ - 1) / value - (b_ - 1) / (1 - value);
    case Kind::kCauchy:
      return 2 * (a_ - value) / (b_ * b_ + (value - a_) * (value - a_));
    case Kind::kUniform:
      break;
  }
  return 0;
}

double ScalarPrior::draw_uncut(Random& random) const {
  switch (kind_) {
    case Kind::kNormal:
      return random.normal(a_, b_);
    case Kind::kLognormal:
      return std::exp(random.normal(a_, b_));
    case Kind::kGamma:
      return random.gamma(a_, b_);
    case Kind::kBeta:
      return random.beta(a_, b_);
    case Kind::kCauchy:
      return a_ + b_ * std::tan(std::numbers::pi * (random.uniform() - 0.5));
    case Kind::kUniform:
      break;
  }
  return random.uniform(low_, high_);
}

double ScalarPrior::draw(Random& random) const {
  for (int tries = 0; tries < 100000; ++tries) {
    const double value = draw_uncut(random);
    if (value > low_ && value < high_) return value;
  }
  fail_input("--prior: {} gives almost no weight to the possible values, {} to {}", text(), low_,
             high_);
}

}  // namespace epiweave
