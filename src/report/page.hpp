#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "report/svg.hpp"
#include "summary/words.hpp"

namespace epiweave {

struct Figure {
  Svg svg;
  std::string caption;
};

/// A list of places, of which picker.js draws the one that the reader picks.
struct Picker {
  std::vector<std::string> names;
  std::string json;       ///< What the script reads. It must not hold a "<".
  std::size_t first = 0;  ///< Shown at first.
  std::optional<Svg> map{};
  std::string caution{};  ///< Shown beside the links.
};

/// An HTML page that loads nothing, and runs no script but that of its picker, if it has one.
/// Every argument is plain text, escaped here.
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
  /// Figures and tables are numbered in order. A table without rows is left out. A cell's second
  /// line is set small.
  void figure(const Svg& svg, std::string_view caption);
  void table(const TextTable& table, std::string_view caption);
  /// Narrow figures, side by side where there is room.
  void figure_grid(const std::vector<Figure>& figures);
  /// The path data that Svg::shapes refers to.
  void define_shapes(const std::vector<std::string>& paths);
  /// At most one.
  void picker(const Picker& picker);

  std::string html() const;

 private:
  void append(const std::string& markup);
  std::string figure_markup(const Svg& svg, std::string_view caption);

  std::string title_, subtitle_, pending_heading_, body_;
  int figures_ = 0;
  int tables_ = 0;
  bool scripted_ = false;
};

}  // namespace epiweave
