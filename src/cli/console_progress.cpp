#include "cli/console_progress.hpp"

#include <fmt/format.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <iostream>

#include "run/stopping.hpp"

namespace epiweave {
namespace {

std::string time_left(double seconds) {
  if (!std::isfinite(seconds)) return "";
  if (seconds < 100) return fmt::format(", about {:.0f} s left", std::ceil(std::max(seconds, 0.0)));
  if (seconds < 6000) return fmt::format(", about {:.0f} min left", seconds / 60);
  return fmt::format(", about {:.1f} h left", seconds / 3600);
}

}  // namespace

ConsoleProgress::ConsoleProgress(bool quiet)
    : quiet_(quiet), terminal_(isatty(STDERR_FILENO) != 0) {}

void ConsoleProgress::update(const std::string& status, double fraction, double seconds_left) {
  const double now = elapsed_seconds();
  if (quiet_ || now < last_shown_ + (terminal_ ? 0.2 : std::clamp(now / 4, 5.0, 300.0))) return;
  last_shown_ = now;
  fraction = fraction > 0 ? std::min(fraction, 1.0) : 0;
  std::string line = fmt::format("{:3.0f}% {}{}", 100 * fraction, status, time_left(seconds_left));
  if (!terminal_) {
    std::cerr << line + '\n';
    return;
  }
  line =
      fmt::format("[{:<20}] {}", std::string(static_cast<std::size_t>(20 * fraction), '#'), line);
  // A line that wraps could not be redrawn.
  winsize window{};
  const bool known = ioctl(STDERR_FILENO, TIOCGWINSZ, &window) == 0 && window.ws_col > 0;
  std::cerr << "\r" + line.substr(0, known ? window.ws_col - 1 : 79) + "\033[K";
  bar_shown_ = true;
}

void ConsoleProgress::note(const std::string& text) {
  clear();
  if (!quiet_) std::cerr << text + '\n';
}

void ConsoleProgress::remark(const std::string& text) {
  clear();
  std::cerr << text + '\n';
}

void ConsoleProgress::warn(const std::string& text) {
  clear();
  std::cerr << "epiweave: warning: " + text + '\n';
}

void ConsoleProgress::clear() {
  if (bar_shown_) std::cerr << "\r\033[K";
  bar_shown_ = false;
}

}  // namespace epiweave
