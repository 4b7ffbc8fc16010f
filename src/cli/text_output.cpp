#include "cli/text_output.hpp"

#include <cerrno>
#include <cstring>
#include <filesystem>
#include <fstream>

#include "base/error.hpp"

namespace epiweave {

TextOutput::TextOutput(const std::string& path, const Options& options,
                       const std::vector<std::string>& inputs)
    : file_(path) {
  if (!file_.exists()) return;
  for (const char* input : {"counts", "events", "graph", "units"}) {
    for (const std::string& other : options.list(input)) {
      if (std::error_code ignored; std::filesystem::equivalent(path, other, ignored)) {
        fail_input("{} is the input of --{}, and cannot be the output too", path, input);
      }
    }
  }
  for (const std::string& other : inputs) {
    if (std::error_code ignored; std::filesystem::equivalent(path, other, ignored)) {
      fail_input("{} is an input, and cannot be the output too", path);
    }
  }
  if (!options.flag("force")) fail_input("{} exists. Overwrite it with --force.", path);
}

void TextOutput::write(const std::function<void(std::ostream&)>& print) const {
  file_.replace([&] {
    std::ofstream out(file_.scratch(), std::ios::binary);
    print(out);
    out.close();
    if (!out) file_.fail(std::strerror(errno));
  });
}

std::string with_suffix(const std::string& path, const std::string& suffix) {
  std::filesystem::path name = path;
  return name.replace_filename(name.stem().string() + suffix + name.extension().string());
}

}  // namespace epiweave
