#pragma once

// What the settings of all models have in common.

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "epiweave/error.hpp"

namespace epiweave {
inline namespace v1 {

/// A standard distribution, which a model cuts to the values that its parameter can take.
struct Prior {
  /// The name of one of the functions below. Empty for that of the parameter's default prior.
  std::string family;
  std::vector<double> arguments;

  static Prior normal(double mean, double sd) { return {"normal", {mean, sd}}; }
  static Prior lognormal(double log_mean, double log_sd) {
    return {"lognormal", {log_mean, log_sd}};
  }
  static Prior gamma(double shape, double rate) { return {"gamma", {shape, rate}}; }
  static Prior exponential(double rate) { return {"exponential", {rate}}; }
  static Prior beta(double a, double b) { return {"beta", {a, b}}; }
  static Prior uniform(double low, double high) { return {"uniform", {low, high}}; }
  static Prior cauchy(double centre, double scale) { return {"cauchy", {centre, scale}}; }
  /// For the number of change points alone.
  static Prior poisson(double mean) { return {"poisson", {mean}}; }
};

/// By the parameter's name.
using Priors = std::map<std::string, Prior>;
using FixedValues = std::map<std::string, std::vector<double>>;

/// `--prior`, `--fix` and `--prior-only`.
struct ParameterSettings {
  Priors priors;
  FixedValues fixed;
  bool prior_only = false;
};

enum class CountFamily : std::uint8_t { kPoisson, kNegbin };

}  // namespace v1
}  // namespace epiweave
