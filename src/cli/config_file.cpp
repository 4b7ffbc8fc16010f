#include "cli/config_file.hpp"

#include <algorithm>
#include <cstdlib>
#include <filesystem>

#include "base/error.hpp"
#include "base/text.hpp"

namespace epiweave {
namespace {

bool is_blank(char c) {
  return c == ' ' || c == '\t';
}

/// A quote counts only at the start of a word, so that an apostrophe in a name is harmless.
std::size_t closing_quote(std::string_view text, std::size_t at) {
  const bool opens =
      (text[at] == '"' || text[at] == '\'') &&
      (at == 0 || is_blank(text[at - 1]) || text[at - 1] == '=' || text[at - 1] == ',');
  return opens ? text.find(text[at], at + 1) : std::string_view::npos;
}

std::string_view without_comment(std::string_view line) {
  for (std::size_t at = 0; at < line.size(); ++at) {
    if (const std::size_t end = closing_quote(line, at); end != std::string_view::npos) {
      at = end;
    } else if ((line[at] == '#' || line[at] == ';') && (at == 0 || is_blank(line[at - 1]))) {
      return trim(line.substr(0, at));
    }
  }
  return line;
}

std::string without_quotes(std::string_view text) {
  const bool quoted = !text.empty() && closing_quote(text, 0) == text.size() - 1;
  return std::string(quoted ? text.substr(1, text.size() - 2) : text);
}

std::vector<std::string> listed_paths(std::string_view text) {
  std::vector<std::string> paths(1);
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (const std::size_t end = closing_quote(text, at); end != std::string_view::npos) {
      paths.back() += text.substr(at + 1, end - at - 1);
      at = end;
    } else if (is_blank(text[at]) || text[at] == ',') {
      paths.emplace_back();
    } else {
      paths.back() += text[at];
    }
  }
  std::erase(paths, "");
  return paths;
}

}  // namespace

ConfigFile ConfigFile::parse(std::string_view text, const std::string& path) {
  ConfigFile file{path, {}};
  ConfigLine line;
  for (const std::string& whole : split(text, '\n')) {
    ++line.number;
    const std::string_view content = without_comment(whole);
    if (content.empty()) continue;
    if (content.front() == '[') {
      if (content.back() != ']') fail_input("{}: the section lacks its ]", file.place(line));
      line.section = lowercase(trim(content.substr(1, content.size() - 2)));
      continue;
    }
    const std::size_t equals = content.find('=');
    line.bare = equals == std::string_view::npos;
    line.key = lowercase(trim(content.substr(0, equals)));
    line.value = line.bare ? "" : trim(content.substr(equals + 1));
    if (line.key.starts_with("--")) line.key.erase(0, 2);
    if (line.key.empty() || line.key.find_first_of(" \t,;:\"") != std::string::npos) {
      fail_input("{}: '{}' is not KEY = VALUE; a comment starts with #", file.place(line),
                 content.substr(0, 80));
    }
    file.lines.push_back(line);
    if (line.section == "fix" || line.section == "prior") {
      file.lines.back().key = line.section;
      file.lines.back().value = line.key + "=" + without_quotes(line.value);
    } else {
      std::ranges::replace(file.lines.back().key, '_', '-');
    }
  }
  return file;
}

std::string ConfigFile::place(const ConfigLine& line) const {
  return fmt::format("{}, line {}", path, line.number);
}

std::string ConfigFile::resolve(const std::string& value, const OptionSpec& spec) const {
  if (spec.kind != OptionSpec::Kind::kPath && spec.kind != OptionSpec::Kind::kPaths) return value;
  if (std::ranges::count(spec.keywords, lowercase(value)) > 0) return lowercase(value);
  const char* home = std::getenv("HOME");
  if (value.starts_with("~/") && home != nullptr) return home + value.substr(1);
  return std::filesystem::path(path).parent_path() / value;
}

std::vector<std::string> ConfigFile::values(const ConfigLine& line, const OptionSpec& spec) const {
  if (line.bare && spec.kind == OptionSpec::Kind::kFlag) return {"true"};
  const std::string value = without_quotes(line.value);
  std::vector<std::string> parts{value};
  std::error_code unreadable;
  if (spec.kind == OptionSpec::Kind::kPaths &&
      !std::filesystem::exists(resolve(value, spec), unreadable)) {
    parts = listed_paths(line.value);
  }
  if (value.empty() || parts.empty()) fail_input("{}: {} has no value", place(line), line.key);
  for (std::string& part : parts) part = resolve(part, spec);
  return parts;
}

}  // namespace epiweave
