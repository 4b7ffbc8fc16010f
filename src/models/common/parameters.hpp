#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "base/fields.hpp"
#include "models/common/prior.hpp"
#include "models/model.hpp"

namespace epiweave {

struct ParameterSpec {
  std::string name;
  Prior prior;  ///< The default.
  double low = 0;
  double high = kNoLimit;
  /// Whether `--fix` may set it to `low` itself.
  bool may_be_low = false;
  /// Its value unless the user gives it a prior or another value.
  std::optional<double> value{};
  /// False if the chosen form of the model lacks it. Then it stays at `value`.
  bool used = true;
};

/// The rows of `--fix`, `--prior` and `--prior-only`, and then `more`. `names` is for the help
/// text.
Fields parameter_fields(ParameterSettings& settings, const std::string& names,
                        const Field::Aliases& aliases, const Fields& more = {});

/// One value per ParameterSpec, fixed ones included.
using ParameterValues = std::vector<double>;

/// A model's numbers, each with its prior or its fixed value, as `--prior` and `--fix` set them.
class ParameterSet {
 public:
  ParameterSet(const std::vector<ParameterSpec>& specs, const ParameterSettings& settings);

  const std::string& name(std::size_t k) const { return names_[k]; }
  const ScalarPrior& prior(std::size_t k) const { return priors_[k]; }
  bool is_free(std::size_t k) const { return !fixed_[k]; }
  std::optional<double> fixed(std::size_t k) const { return fixed_[k]; }
  /// The places of those that are not fixed. A draw starts with their values, in this order.
  const std::vector<std::size_t>& free() const { return free_; }

  ParameterValues draw(Random& random) const;
  /// Puts in the fixed values, and a draw from its prior for each value that the prior rules out.
  ParameterValues admissible(ParameterValues values, Random& random) const;
  double log_prior(const ParameterValues& values) const;

  /// One scalar per free parameter.
  Layout layout() const;
  Draw to_draw(const ParameterValues& values) const;
  ParameterValues from_draw(const Draw& draw) const;
  NamedValues named(const ParameterValues& values) const;

 private:
  std::vector<std::string> names_;
  std::vector<ScalarPrior> priors_;
  std::vector<std::optional<double>> fixed_;
  std::vector<std::size_t> free_;
};

}  // namespace epiweave
