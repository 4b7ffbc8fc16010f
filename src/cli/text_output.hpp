#pragma once

#include <functional>
#include <iosfwd>
#include <string>

#include "base/options.hpp"
#include "store/output_file.hpp"

namespace epiweave {

/// A text file that is claimed before any work, and then written whole or not at all.
class TextOutput {
 public:
  /// Throws an InputError if the file exists and `options` lack `--force`, or if another option
  /// or `inputs` names it as an input.
  TextOutput(const std::string& path, const Options& options,
             const std::vector<std::string>& inputs = {});

  const std::string& path() const { return file_.path(); }
  void write(const std::function<void(std::ostream&)>& print) const;

 private:
  OutputFile file_;
};

/// "net.csv" and "-units" give "net-units.csv".
std::string with_suffix(const std::string& path, const std::string& suffix);

}  // namespace epiweave
