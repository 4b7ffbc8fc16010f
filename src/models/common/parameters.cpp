#include "models/common/parameters.hpp"

#include <cmath>
#include <stdexcept>

#include "base/error.hpp"
#include "base/text.hpp"

namespace epiweave {
namespace {

/// The assignments of an option, under the parameters' own names. The last one of each wins.
std::map<std::string, std::string> assigned(const std::vector<ParameterSpec>& specs,
                                            const Options& options, const std::string& option) {
  std::vector<std::string> names;
  std::vector<std::string> items = options.list(option);
  for (const ParameterSpec& spec : specs) {
    if (!spec.used) continue;
    names.push_back(spec.name);
    for (std::string& item : items) {
      const std::size_t equals = item.find('=');
      if (equals != std::string::npos && !spec.alias.empty() &&
          lowercase(trim(item.substr(0, equals))) == spec.alias) {
        item.replace(0, equals, spec.name);
      }
    }
  }
  if (items.empty()) return {};
  Options renamed;
  renamed.set(option, {items, options.entries().at(option).origin});
  return renamed.assignments(option, names);
}

Prior prior_of(std::string_view text) {
  Prior prior;
  if (const std::size_t opening = text.find_first_of("(:"); opening != std::string_view::npos) {
    prior.family = lowercase(trim(text.substr(0, opening)));
    text.remove_prefix(opening + 1);
  }
  if (text.ends_with(')')) text.remove_suffix(1);
  for (const std::string& part : split(text, ',')) {
    const std::optional<double> number = parse_real(part);
    if (!number) {
      throw std::invalid_argument(
          fmt::format("'{}' is not a number; a prior looks like gamma(2,0.5)", part));
    }
    prior.arguments.push_back(*number);
  }
  return prior;
}

double fixed_value(const ParameterSpec& spec, const std::string& text, const Options& options) {
  const std::optional<double> value = parse_real(text);
  if (!value) options.reject("fix", fmt::format("{}: '{}' is not a number", spec.name, text));
  if (*value < spec.low || (*value == spec.low && !spec.may_be_low)) {
    options.reject("fix", fmt::format("{} must be {} {}, not {}", spec.name,
                                      spec.may_be_low ? "at least" : "above", spec.low, text));
  }
  if (*value > spec.high) {
    options.reject("fix", fmt::format("{} must be at most {}, not {}", spec.name, spec.high, text));
  }
  return *value;
}

}  // namespace

ParameterSet::ParameterSet(const std::vector<ParameterSpec>& specs, const Options& options) {
  const auto values = assigned(specs, options, "fix");
  const auto priors = assigned(specs, options, "prior");
  for (const ParameterSpec& spec : specs) {
    const bool has_prior = priors.contains(spec.name);
    try {
      priors_.emplace_back(prior_of(has_prior ? priors.at(spec.name) : spec.prior),
                           prior_of(spec.prior), spec.low, spec.high);
    } catch (const std::invalid_argument& error) {
      options.reject("prior", fmt::format("{}: {}", spec.name, error.what()));
    }
    std::optional<double> value = has_prior ? std::nullopt : spec.value;
    if (values.contains(spec.name)) value = fixed_value(spec, values.at(spec.name), options);
    if (!value && !spec.used) value = 0;
    if (!value) free_.push_back(names_.size());
    fixed_.push_back(value);
    names_.push_back(spec.name);
  }
}

std::vector<OptionSpec> ParameterSet::options(const std::string& names) {
  using Kind = OptionSpec::Kind;
  return {{"fix", Kind::kList, "NAME=V", "Hold a parameter at a value: " + names},
          {"prior", Kind::kList, "NAME=FAMILY(A,B)",
           "Set a prior: normal, lognormal, gamma, exponential, beta, uniform or cauchy"},
          {"prior-only", Kind::kFlag, "", "Switch the likelihood off"}};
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
