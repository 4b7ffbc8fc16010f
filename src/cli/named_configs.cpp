#include "cli/named_configs.hpp"

#include <algorithm>
#include <array>
#include <filesystem>

#include "base/error.hpp"
#include "base/text.hpp"
#include "input/encoding.hpp"
#include "store/result.hpp"

namespace epiweave {
namespace {

struct NamedConfig {
  std::string_view name;
  std::string_view text;
};

constexpr NamedConfig kNamedConfigs[] = {
#include "named_configs.inc"
};

/// Those of the result that `option` names, if it exists.
std::optional<Options> options_stored_at(const Options& options, const std::string& option) {
  std::error_code unreadable;
  if (!options.has(option) || !std::filesystem::is_regular_file(options.text(option), unreadable))
    return std::nullopt;
  return read_provenance(options.text(option)).options;
}

std::optional<Options> resumed_options(const Options& options) {
  return options.flag("resume") ? options_stored_at(options, "out") : std::nullopt;
}

/// The parameters that `--fix` and `--prior` name, in lower case.
std::vector<std::string> parameters_set(const Options& options) {
  std::vector<std::string> names;
  for (const char* option : {"fix", "prior"}) {
    for (const std::string& item : options.list(option))
      names.push_back(lowercase(trim(item.substr(0, item.find('=')))));
  }
  return names;
}

}  // namespace

ConfigFile load_config(const std::string& path_or_name) {
  std::error_code unreadable;
  const auto status = std::filesystem::status(path_or_name, unreadable);
  // A folder does not hide a name: data may well be kept in germany/.
  if (!exists(status) || is_directory(status)) {
    for (const auto& [name, text] : kNamedConfigs) {
      if (name == path_or_name) return ConfigFile::parse(text, fmt::format("--config {}", name));
    }
    if (!path_or_name.empty() && path_or_name.find_first_of("./") == std::string::npos) {
      fail_input("--config {}: that is neither a file nor one of the recommended models: {}",
                 path_or_name, config_names());
    }
  }
  return ConfigFile::parse(read_text(path_or_name), path_or_name);
}

bool is_named_config(const ConfigFile& file, std::string_view name) {
  const auto same = [](const ConfigLine& a, const ConfigLine& b) {
    return a.section == b.section && a.key == b.key && a.value == b.value;
  };
  return std::ranges::any_of(kNamedConfigs, [&](const NamedConfig& config) {
    return config.name == name &&
           std::ranges::equal(file.lines, ConfigFile::parse(config.text, "").lines, same);
  });
}

bool means_endemic_epidemic(const Options& options) {
  constexpr std::array kOptions{"shocks",
                                "unit-effects",
                                "epidemic-harmonics",
                                "epidemic-unit-effects",
                                "import-unit-effects",
                                "import-covariates",
                                "lags",
                                "lag-shape",
                                "hierarchical-lambda",
                                "hierarchical-lambda-mean",
                                "hierarchical-changepoints",
                                "future-lambda",
                                "edge-covariates",
                                "weights",
                                "max-order",
                                "weight-covariates",
                                "two-stage",
                                "sampler"};
  constexpr std::array kParameters{"lambda",          "changepoints", "migration",  "lag_decay",
                                   "power_law_decay", "unit_sd",      "epidemic_s", "import_"};
  const auto given = [&](const char* name) { return options.given(name); };
  const auto set = [&](const char* name) {
    return std::ranges::any_of(parameters_set(options),
                               [&](const std::string& named) { return named.starts_with(name); });
  };
  if (std::ranges::any_of(kOptions, given) || std::ranges::any_of(kParameters, set)) return true;
  if (options.given("graph") && options.text("graph") == "infer") return true;
  const std::optional<Options> resumed = resumed_options(options);
  return resumed && !resumed->flag("history");
}

void keep_earlier_network(const Options& merged, Options& typed, std::vector<std::string>& notes) {
  const auto switch_off = [&](const char* name) {
    const bool by_config = merged.flag(name) && !typed.has(name);
    if (by_config) typed.set(name, Options::Entry{{"false"}, "", true});
    return by_config;
  };
  if (merged.given("unit-overdispersion")) switch_off("auto-unit-overdispersion");
  const auto set = [&](const char* name) {
    return std::ranges::count(parameters_set(merged), name) > 0;
  };
  if (merged.given("hierarchical-lambda") || set("lambda")) switch_off("hierarchical-lambda-mean");
  if (set("changepoints") || set("n_changepoints")) switch_off("hierarchical-changepoints");
  std::optional<Options> earlier = resumed_options(merged);
  if (!earlier) earlier = options_stored_at(merged, "start-from");
  for (const auto& [name, gain] : {std::pair{"size-scaling", "has fewer false edges"},
                                   {"incidence-scaling", "may have fewer false edges"},
                                   {"auto-unit-overdispersion", "has fewer false edges"},
                                   {"hierarchical-lambda-mean", "may converge sooner"},
                                   {"hierarchical-changepoints", "may converge sooner"}}) {
    if (!earlier || earlier->flag(name) || !switch_off(name)) continue;
    notes.push_back(fmt::format(
        "The earlier run has no --{}, so --config network leaves it out here. A fresh fit with it "
        "{}.",
        name, gain));
  }
}

std::string config_names() {
  std::vector<std::string> names;
  for (const NamedConfig& config : kNamedConfigs) names.emplace_back(config.name);
  return join(names, ", ");
}

}  // namespace epiweave
