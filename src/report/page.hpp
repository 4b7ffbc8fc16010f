#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "report/svg.hpp"
#include "summary/words.hpp"

namespace epiweave {

/// An HTML page that loads nothing and runs nothing. Every argument is plain text, escaped here.
class Page {
 public:
  Page(std::string title, std::string subtitle);

  /// The box that opens the page. `command` may be empty.
  void verdict(bool good, std::string_view headline, const std::vector<std::string>& reasons,
               std::string_view advice = "", std::string_view command = "");
  /// Starts a section. Its heading appears only if something follows it.
  void section(std::string heading);
  void paragraph(std::string_view text);
  void bullets(const std::vector<std::string>& items, bool alarm = false);
  /// Figures and tables are numbered in order. A table without rows is left out.
  void figure(const Svg& svg, std::string_view caption);
  void table(const TextTable& table, std::string_view caption);

  std::string html() const;

 private:
  void append(const std::string& markup);

  std::string title_, subtitle_, pending_heading_, body_;
  int figures_ = 0;
  int tables_ = 0;
};

}  // namespace epiweave
