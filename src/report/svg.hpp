#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace epiweave {

/// In pixels, with y growing downwards.
struct Pixel {
  double x = 0;
  double y = 0;
};

struct Frame {
  double left = 0;
  double top = 0;
  double width = 0;
  double height = 0;

  double right() const { return left + width; }
  double bottom() const { return top + height; }
};

/// Okabe and Ito's colours, which readers with any colour vision can tell apart, and greys.
namespace colour {
inline constexpr const char* kBlue = "#0072b2";
inline constexpr const char* kOrange = "#e69f00";
inline constexpr const char* kGreen = "#009e73";
inline constexpr const char* kRed = "#d55e00";
inline constexpr const char* kPurple = "#cc79a7";
inline constexpr const char* kSky = "#56b4e9";
inline constexpr const char* kInk = "#222222";
inline constexpr const char* kGrey = "#777777";
inline constexpr const char* kSilver = "#c4c4c4";
inline constexpr const char* kGrid = "#ebebeb";
inline constexpr const char* kLand = "#f6f5f1";
}  // namespace colour

struct Pen {
  const char* colour = colour::kInk;
  double width = 1.2;  ///< Of a line or a dot.
  double opacity = 1;
  bool dashed = false;
};

struct Lettering {
  const char* anchor = "start";  ///< Or "middle" or "end".
  const char* style = "";        ///< Classes of the page's style sheet: "bold", "halo", "alarm".
  bool upright = false;          ///< Turned to read from bottom to top.
};

struct LegendKey {
  enum class Mark : unsigned char { kLine, kArea, kDot };
  Mark mark = Mark::kLine;
  Pen pen;
  std::string label;
};

/// One of the page's shapes, which shows `tip` under the pointer.
struct ShapeUse {
  std::size_t shape = 0;
  const char* fill = colour::kLand;
  std::string_view tip;
};

/// One inline picture. On a narrow screen one of full width scrolls, and others shrink. All text is
/// escaped here.
class Svg {
 public:
  static constexpr double kWidth = 880;

  explicit Svg(double height, double width = kWidth) : height_(height), width_(width) {}

  double width() const { return width_; }

  /// A point that is not finite leaves a gap.
  void line(const std::vector<Pixel>& points, const Pen& pen);
  void area(const std::vector<Pixel>& outline, const Pen& pen);
  void box(const Frame& frame, const Pen& pen);
  void dots(const std::vector<Pixel>& points, const Pen& pen);
  /// An outlined circle that shows `tip` under the pointer.
  void node(Pixel centre, double radius, const Pen& pen, std::string_view tip);
  /// Shapes of Page::define_shapes, scaled and then moved to `origin`.
  void shapes(Pixel origin, double scale, const std::vector<ShapeUse>& uses);
  /// `at` is on the text's middle line.
  void text(Pixel at, std::string_view words, const Lettering& lettering = {});
  /// Keys in a row that starts at `at`.
  void legend(Pixel at, const std::vector<LegendKey>& keys);

  std::string markup(std::string_view description) const;

 private:
  double height_, width_;
  std::string body_;
};

/// About how many pixels the text takes.
double text_width(std::string_view words);
/// Cut to `most` characters, with an ellipsis.
std::string shortened(std::string_view words, std::size_t most);

}  // namespace epiweave
