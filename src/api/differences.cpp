#include "api/differences.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "base/csv.hpp"
#include "base/error.hpp"
#include "base/text.hpp"

namespace epiweave {
namespace {

/// "Gamma = 1.0, 2" becomes "gamma=1,2".
std::string canonical_value(const std::string& value) {
  std::vector<std::string> sides = split(lowercase(value), '=');
  for (std::string& side : sides) {
    std::vector<std::string> parts = split(side, ',');
    for (std::string& part : parts) {
      if (const auto integer = parse_integer(part)) {
        part = std::to_string(*integer);
      } else if (const auto number = parse_real(part)) {
        part = csv_number(*number);
      }
    }
    side = join(parts, ",");
  }
  return join(sides, "=");
}

std::string canonical_option(const Options& options, const OptionSpec& spec, bool files_compared) {
  using enum OptionSpec::Kind;
  if (spec.kind == kFlag) return options.flag(spec.name) ? "set" : "not set";
  std::vector<std::string> values = options.list(spec.name);
  if (values.empty() && !spec.fallback.empty()) values = {spec.fallback};
  if (values.empty()) return "not set";
  if (spec.kind == kPath || spec.kind == kPaths) {
    if (std::ranges::count(spec.keywords, lowercase(values[0])) > 0) return lowercase(values[0]);
    return files_compared ? "a file" : join(values, " ");
  }
  std::ranges::transform(values, values.begin(), canonical_value);
  if (values[0].find('=') != std::string::npos) {
    std::map<std::string, std::string> last_by_key;
    for (const std::string& item : values) last_by_key[split(item, '=')[0]] = item;
    values.clear();
    for (const auto& [key, item] : last_by_key) values.push_back(item);
  }
  return join(values, " ");
}

std::string cell_text(const Array& array, std::size_t k) {
  return array.type == Array::Type::kText ? array.texts[k] : csv_number(array.numbers[k]);
}

std::string shape_text(const Array& array) {
  std::vector<std::string> lengths;
  for (const std::size_t length : array.shape) lengths.push_back(std::to_string(length));
  return fmt::format("{} ({})", join(lengths, " x "), join(array.dimensions, " x "));
}

std::string first_difference(const std::string& name, const Array& saved, const Array& now,
                             const Group& group) {
  if (saved.shape != now.shape) {
    return fmt::format("{} had the size {} and now has {}", name, shape_text(saved),
                       shape_text(now));
  }
  for (std::size_t k = 0; k < saved.numbers.size() + saved.texts.size(); ++k) {
    if (cell_text(saved, k) == cell_text(now, k)) continue;
    std::vector<std::string> place(saved.shape.size());
    for (std::size_t axis = place.size(), rest = k; axis-- > 0; rest /= saved.shape[axis]) {
      const std::size_t index = rest % saved.shape[axis];
      const auto labels = group.find(saved.dimensions[axis]);
      const bool labelled = labels != group.end() && labels->first != name;
      place[axis] =
          fmt::format("{} {}", saved.dimensions[axis],
                      labelled ? cell_text(labels->second, index) : std::to_string(index + 1));
    }
    return fmt::format("{}{}{} was {} and is now {}", name, place.empty() ? "" : " at ",
                       join(place, ", "), cell_text(saved, k), cell_text(now, k));
  }
  return name + " has another type";
}

}  // namespace

void inherit_options(Options& options, const Options& saved, const std::vector<OptionSpec>& specs) {
  for (const OptionSpec& spec : specs) {
    if (options.given(spec.name) || !saved.has(spec.name)) continue;
    options.set(spec.name, saved.entries().at(spec.name));
  }
}

void inherit_length(Options& options, const Options& saved) {
  if (options.has("draws")) return;
  inherit_options(options, saved, {{"target-ess"}, {"max-rhat"}, {"max-draws"}});
  if (!options.has("target-ess") && !options.has("max-rhat")) {
    inherit_options(options, saved, {{"draws"}});
  }
}

std::vector<std::string> option_differences(const Options& saved, const Options& now,
                                            const std::vector<OptionSpec>& specs,
                                            bool files_compared) {
  std::vector<std::string> differences;
  std::set<std::string> seen;
  for (const OptionSpec& spec : specs) {
    const std::string before = canonical_option(saved, spec, files_compared);
    const std::string after = canonical_option(now, spec, files_compared);
    if (before != after && seen.insert(spec.name).second) {
      differences.push_back(fmt::format("--{} was {} and is now {}", spec.name, before, after));
    }
  }
  return differences;
}

std::vector<std::string> data_differences(const Tree& saved, const Tree& now) {
  std::vector<std::string> differences;
  for (const auto& [group, arrays] : saved.groups) {
    for (const auto& [name, array] : arrays) {
      const Array* other = now.find(group, name);
      if (other == nullptr) {
        differences.push_back(fmt::format("the data no longer have {}", name));
      } else if (!(array == *other)) {
        differences.push_back("in the data, " + first_difference(name, array, *other, arrays));
      }
    }
  }
  for (const auto& [group, arrays] : now.groups) {
    for (const auto& [name, array] : arrays) {
      if (saved.find(group, name) == nullptr) differences.push_back("the data now have " + name);
    }
  }
  return differences;
}

void refuse_changed_run(const std::string& path, const std::vector<std::string>& differences) {
  if (differences.empty()) return;
  fail_input(
      "cannot resume {}, which differs from this run: {}. Undo that, or choose another --out.",
      path, join(differences, "; "));
}

}  // namespace epiweave
