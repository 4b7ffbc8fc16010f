#include "models/common/parameters.hpp"

#include <cmath>
#include <stdexcept>

#include "base/error.hpp"

namespace epiweave {
namespace {

double fixed_value(const ParameterSpec& spec, const std::vector<double>& values) {
  if (values.size() != 1) reject_setting("fix", spec.name + " takes one number");
  const double value = values[0];
  if (value < spec.low || (value == spec.low && !spec.may_be_low)) {
    reject_setting("fix", fmt::format("{} must be {} {}, not {}", spec.name,
                                      spec.may_be_low ? "at least" : "above", spec.low, value));
  }
  if (value > spec.high) {
    reject_setting("fix",
                   fmt::format("{} must be at most {}, not {}", spec.name, spec.high, value));
  }
  return value;
}

}  // namespace

Fields parameter_fields(ParameterSettings& settings, const std::string& names,
                        const Field::Aliases& aliases, const Fields& more) {
  Fields fields{{"fix", "NAME=V", "Hold a parameter at a value: " + names,
                 field::by_parameter(settings.fixed, aliases)},
                {"prior", "NAME=FAMILY(A,B)",
                 "Set a prior: normal, lognormal, gamma, exponential, beta, uniform or cauchy",
                 field::by_parameter(settings.priors, aliases)},
                {"prior-only", "", "Switch the likelihood off", &settings.prior_only}};
  fields.insert(fields.end(), more.begin(), more.end());
  return fields;
}

ParameterSet::ParameterSet(const std::vector<ParameterSpec>& specs,
                           const ParameterSettings& settings) {
  std::vector<std::string> used;
  for (const ParameterSpec& spec : specs) {
    if (spec.used) used.push_back(spec.name);
  }
  for (const auto& fixed : settings.fixed) check_name("fix", fixed.first, used);
  for (const auto& prior : settings.priors) check_name("prior", prior.first, used);
  for (const ParameterSpec& spec : specs) {
    const bool has_prior = settings.priors.contains(spec.name);
    try {
      priors_.emplace_back(has_prior ? settings.priors.at(spec.name) : spec.prior, spec.prior,
                           spec.low, spec.high);
    } catch (const std::invalid_argument& error) {
      reject_setting("prior", fmt::format("{}: {}", spec.name, error.what()));
    }
    std::optional<double> value = has_prior ? std::nullopt : spec.value;
    if (settings.fixed.contains(spec.name)) value = fixed_value(spec, settings.fixed.at(spec.name));
    if (!value && !spec.used) value = 0;
    if (!value) free_.push_back(names_.size());
    fixed_.push_back(value);
    names_.push_back(spec.name);
  }
}

ParameterValues ParameterSet::draw(Random& random) const {
  return admissible(ParameterValues(names_.size(), std::nan("")), random);
}

ParameterValues ParameterSet::admissible(ParameterValues values, Random& random) const {
  for (std::size_t k = 0; k < values.size(); ++k) {
    values[k] = fixed_[k].value_or(values[k]);
    if (is_free(k) && !std::isfinite(priors_[k].log_density(values[k]))) {
      values[k] = priors_[k].draw(random);
    }
  }
  return values;
}

double ParameterSet::log_prior(const ParameterValues& values) const {
  double sum = 0;
  for (const std::size_t k : free_) sum += priors_[k].log_density(values[k]);
  return sum;
}

Layout ParameterSet::layout() const {
  Layout layout;
  for (const std::size_t k : free_) layout.variables.push_back(Variable::scalar(names_[k]));
  return layout;
}

Draw ParameterSet::to_draw(const ParameterValues& values) const {
  Draw draw;
  for (const std::size_t k : free_) draw.values.push_back(values[k]);
  return draw;
}

ParameterValues ParameterSet::from_draw(const Draw& draw) const {
  ParameterValues values(fixed_.size());
  for (std::size_t k = 0; k < values.size(); ++k) values[k] = fixed_[k].value_or(0);
  for (std::size_t place = 0; place < free_.size(); ++place) {
    values[free_[place]] = draw.values[place];
  }
  return values;
}

NamedValues ParameterSet::named(const ParameterValues& values) const {
  NamedValues result;
  for (const std::size_t k : free_) result[names_[k]] = values[k];
  return result;
}

}  // namespace epiweave
