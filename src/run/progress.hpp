#pragma once

#include <string>

namespace epiweave {

/// Where a run reports how it goes; this one reports nothing. For the main thread alone.
class Progress {
 public:
  virtual ~Progress() = default;

  /// `seconds_left` may be NaN.
  virtual void update(const std::string& /*status*/, double /*fraction*/, double /*seconds_left*/) {
  }
  /// About the run, which a user may choose not to see.
  virtual void note(const std::string& /*text*/) {}
  /// About the data, as a reader worded it.
  virtual void remark(const std::string& /*text*/) {}
  virtual void warn(const std::string& /*text*/) {}
  /// Removes a progress bar, before other output.
  virtual void clear() {}
};

}  // namespace epiweave
