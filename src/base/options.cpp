#include "base/options.hpp"

#include <algorithm>
#include <cmath>

#include "base/archive.hpp"
#include "base/error.hpp"
#include "base/text.hpp"

namespace epiweave {

void Options::Entry::archive(Archive& archive) {
  archive(values, origin, given);
}

Options::Options(std::initializer_list<std::pair<std::string, std::string>> values) {
  for (const auto& [name, value] : values) entries_[name].values.push_back(value);
}

void Options::set(const std::string& name, Entry entry) {
  entries_[name] = std::move(entry);
}

void Options::set(const std::string& name, std::string value) {
  set(name, Entry{{std::move(value)}, "", true});
}

void Options::erase(const std::string& name) {
  entries_.erase(name);
}

Options& Options::add_defaults(const std::vector<OptionSpec>& specs) {
  for (const OptionSpec& spec : specs) {
    if (!spec.fallback.empty() && !has(spec.name))
      set(spec.name, Entry{{spec.fallback}, "", false});
  }
  return *this;
}

bool Options::has(std::string_view name) const {
  const auto entry = entries_.find(name);
  return entry != entries_.end() && !entry->second.values.empty();
}

bool Options::given(std::string_view name) const {
  return has(name) && entries_.find(name)->second.given;
}

bool Options::flag(std::string_view name) const {
  if (!has(name)) return false;
  const std::string value = lowercase(text(name));
  if (value == "true" || value == "yes" || value == "on" || value == "1") return true;
  if (value == "false" || value == "no" || value == "off" || value == "0") return false;
  reject(name, fmt::format("'{}' is neither true nor false", text(name)));
}

const std::string& Options::text(std::string_view name) const {
  if (!has(name)) fail_input("--{} is required", name);
  return entries_.find(name)->second.values.back();
}

std::vector<std::string> Options::list(std::string_view name) const {
  return has(name) ? entries_.find(name)->second.values : std::vector<std::string>{};
}

std::string Options::choice(std::string_view name, const std::vector<std::string>& allowed) const {
  std::string value = lowercase(text(name));
  if (std::find(allowed.begin(), allowed.end(), value) == allowed.end()) {
    reject(name, fmt::format("'{}' is not one of {}", text(name), join(allowed, ", ")));
  }
  return value;
}

std::int64_t Options::integer(std::string_view name, std::int64_t low, std::int64_t high) const {
  const std::optional<std::int64_t> value = parse_integer(text(name));
  if (!value || *value < low || *value > high) {
    reject(name, fmt::format("'{}' is not a whole number from {} to {}", text(name), low, high));
  }
  return *value;
}

double Options::real(std::string_view name, double low, double high) const {
  const std::optional<double> value = parse_real(text(name));
  if (!value) reject(name, fmt::format("'{}' is not a number", text(name)));
  if (*value < low) reject(name, fmt::format("{} is below the smallest value, {}", *value, low));
  if (*value > high) reject(name, fmt::format("{} is above the largest value, {}", *value, high));
  return *value;
}

double Options::positive(std::string_view name) const {
  const double value = real(name);
  if (value <= 0) reject(name, fmt::format("{} is not above 0", value));
  return value;
}

std::vector<double> Options::reals_in(std::string_view name, std::string_view text) const {
  std::vector<double> values;
  for (const std::string& part : split(text, ',')) {
    const std::optional<double> value = parse_real(part);
    if (!value) reject(name, fmt::format("'{}' is not a number", part));
    values.push_back(*value);
  }
  return values;
}

std::map<std::string, std::string> Options::assignments(
    std::string_view name, const std::vector<std::string>& keys) const {
  std::map<std::string, std::string> values;
  for (const std::string& item : list(name)) {
    const std::size_t equals = item.find('=');
    if (equals == std::string::npos) reject(name, fmt::format("'{}' is not NAME=VALUE", item));
    const std::string key = lowercase(trim(std::string_view(item).substr(0, equals)));
    if (std::find(keys.begin(), keys.end(), key) == keys.end()) {
      reject(name, fmt::format("'{}' is not one of {}", key, join(keys, ", ")));
    }
    values[key] = trim(std::string_view(item).substr(equals + 1));
  }
  return values;
}

void Options::reject(std::string_view name, std::string_view cause) const {
  const auto entry = entries_.find(name);
  const bool placed = entry != entries_.end() && !entry->second.origin.empty();
  fail_input("{}--{}: {}", placed ? entry->second.origin + ": " : "", name, cause);
}

void Options::archive(Archive& archive) {
  archive(entries_);
}

}  // namespace epiweave
