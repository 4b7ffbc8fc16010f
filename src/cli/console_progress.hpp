#pragma once

#include "run/progress.hpp"

namespace epiweave {

/// Progress on standard error: a bar on a terminal, and occasional lines in a log.
class ConsoleProgress final : public Progress {
 public:
  /// `quiet` hides updates and notes.
  explicit ConsoleProgress(bool quiet);
  ConsoleProgress(const ConsoleProgress&) = delete;
  ConsoleProgress& operator=(const ConsoleProgress&) = delete;
  ~ConsoleProgress() override { clear(); }

  void update(const std::string& status, double fraction, double seconds_left) override;
  void note(const std::string& text) override;
  void remark(const std::string& text) override;
  void warn(const std::string& text) override;
  void clear() override;

 private:
  bool quiet_;
  bool terminal_;
  bool bar_shown_ = false;
  double last_shown_ = 0;
};

}  // namespace epiweave
