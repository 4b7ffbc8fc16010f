#pragma once

#include <string>
#include <vector>

#include "base/options.hpp"

namespace epiweave {

/// The text of a file, unpacked, decoded and in normal form C. A workbook's sheet becomes CSV, line
/// for row.
struct TextFile {
  std::string file;
  std::string text;
  std::string encoding;
  bool from_workbook = false;
  std::vector<std::string> notes;
};

/// `part` names a workbook's sheet or an archive's file, and may be empty.
TextFile open_text_file(std::string bytes, const std::string& file, const std::string& part,
                        const Options& options);

/// Reads `path`, which is FILE or FILE#PART.
TextFile read_text_file(const std::string& path, const Options& options);

}  // namespace epiweave
