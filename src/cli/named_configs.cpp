#include "cli/named_configs.hpp"

#include <filesystem>

#include "base/error.hpp"
#include "base/text.hpp"
#include "input/encoding.hpp"

namespace epiweave {
namespace {

struct NamedConfig {
  std::string_view name;
  std::string_view text;
};

constexpr NamedConfig kNamedConfigs[] = {
#include "named_configs.inc"
};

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

std::string config_names() {
  std::vector<std::string> names;
  for (const NamedConfig& config : kNamedConfigs) names.emplace_back(config.name);
  return join(names, ", ");
}

}  // namespace epiweave
