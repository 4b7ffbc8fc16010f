#include "base/fields.hpp"

#include <algorithm>
#include <cmath>

#include "base/error.hpp"
#include "base/text.hpp"

namespace epiweave {
namespace {

void check_finite(const Field& row, double value) {
  if (!std::isfinite(value)) reject_setting(row.name, fmt::format("'{}' is not a number", value));
}

void check_slot(const Field& row, const Field::Number& number) {
  using enum Field::Number::Kind;
  if (!number.value) return;
  const double value = *number.value;
  check_finite(row, value);
  if (number.kind == kWhole) check_whole(row.name, value, number.low, number.high);
  if (number.kind == kPositive && value <= 0)
    reject_setting(row.name, fmt::format("{} is not above 0", value));
  if (value < number.low)
    reject_setting(row.name, fmt::format("{} is below the smallest value, {}", value, number.low));
  if (value > number.high)
    reject_setting(row.name, fmt::format("{} is above the largest value, {}", value, number.high));
}

void check_slot(const Field& row, const Field::Choice& choice) {
  const std::vector<std::string> words = split(row.placeholder, '|');
  if (choice.value && *choice.value >= words.size())
    reject_setting(row.name, "it is not one of " + join(words, ", "));
}

void check_slot(const Field& row, const Field::Words& words) {
  for (const std::string& word : *words.values) {
    if (word != lowercase(word) || word.find(',') != std::string::npos)
      reject_setting(row.name, fmt::format("'{}' is not one name in lower case", word));
    if (!words.repeatable && std::ranges::count(*words.values, word) > 1)
      reject_setting(row.name, word + " is named twice");
  }
}

void check_slot(const Field& row, const Field::ByParameter<FixedValues>& fixed) {
  for (const auto& [name, values] : *fixed.values) {
    for (const double value : values) check_finite(row, value);
  }
}

void check_slot(const Field& row, const Field::ByParameter<Priors>& priors) {
  for (const auto& [name, prior] : *priors.values) {
    if (prior.arguments.empty()) reject_setting(row.name, name + ": the prior has no numbers");
    for (const double value : prior.arguments) check_finite(row, value);
  }
}

/// Any flag, text or file will do.
template <class Slot>
void check_slot(const Field& /*row*/, const Slot& /*slot*/) {}

}  // namespace

void check_fields(const Fields& fields) {
  for (const Field& row : fields)
    std::visit([&](const auto& slot) { check_slot(row, slot); }, row.slot);
}

void check_whole(const std::string& option, double value, double low, double high) {
  if (value >= low && value <= high) return;
  reject_setting(option, fmt::format("'{}' is not a whole number from {} to {}", value, low, high));
}

void check_name(const std::string& option, const std::string& name,
                const std::vector<std::string>& names) {
  if (std::ranges::find(names, name) != names.end()) return;
  reject_setting(option, fmt::format("'{}' is not one of {}", name, join(names, ", ")));
}

std::string prior_text(const Prior& prior) {
  std::string numbers;
  for (const double number : prior.arguments)
    numbers += fmt::format("{}{}", numbers.empty() ? "" : ",", number);
  return prior.family.empty() ? numbers : fmt::format("{}({})", prior.family, numbers);
}

}  // namespace epiweave
