#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "base/options.hpp"

namespace epiweave {

/// One `key = value` of an INI file.
struct ConfigLine {
  std::string section;  ///< In lower case, like `key`.
  std::string key;      ///< Spelt as its option is, with dashes between words.
  std::string value;    ///< Without its comment, but with any quotes.
  bool bare = false;    ///< The key stood alone, as a flag may.
  std::size_t number = 0;
};

struct ConfigFile {
  std::string path;
  std::vector<ConfigLine> lines;

  /// `text` is decoded, as by read_text.
  static ConfigFile parse(std::string_view text, const std::string& path);

  /// Where a line stands: "run.ini, line 3".
  std::string place(const ConfigLine& line) const;
  /// The line's values for `spec`, unquoted, with paths made relative to the working directory.
  std::vector<std::string> values(const ConfigLine& line, const OptionSpec& spec) const;
  /// `value` as seen from the working directory, if it is a path of `spec`.
  std::string resolve(const std::string& value, const OptionSpec& spec) const;
};

}  // namespace epiweave
