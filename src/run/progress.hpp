#pragma once

#include <string>

namespace epiweave {

/// Progress on standard error: a bar on a terminal, and occasional lines in a log.
class Progress {
 public:
  explicit Progress(bool quiet);
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  ~Progress() { clear(); }

  /// `seconds_left` may be NaN.
  void update(const std::string& status, double fraction, double seconds_left);
  /// A line that `quiet` hides.
  void note(const std::string& text);
  void warn(const std::string& text);
  /// Removes the bar, before other output.
  void clear();

 private:
  bool quiet_;
  bool terminal_;
  bool bar_shown_ = false;
  double last_shown_ = 0;
};

}  // namespace epiweave
