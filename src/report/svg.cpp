#include "report/svg.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "summary/markup.hpp"

namespace epiweave {
namespace {

bool drawable(Pixel point) {
  return std::isfinite(point.x) && std::isfinite(point.y);
}

bool starts_character(unsigned char byte) {
  return (byte & 0xC0) != 0x80;
}

std::string path_step(char command, Pixel point) {
  return fmt::format("{}{:.1f} {:.1f}", command, point.x, point.y);
}

std::string stroked_path(const std::string& path, const Pen& pen) {
  if (path.empty()) return "";
  return fmt::format(
      R"(<path d="{}" fill="none" stroke="{}" stroke-width="{:.3g}" opacity="{:.2g}"{}/>)", path,
      pen.colour, pen.width, pen.opacity, pen.dashed ? R"( stroke-dasharray="4 4")" : "");
}

}  // namespace

void Svg::line(const std::vector<Pixel>& points, const Pen& pen) {
  std::string path;
  bool down = false;
  for (const Pixel point : points) {
    if (drawable(point)) path += path_step(down ? 'L' : 'M', point);
    down = drawable(point);
  }
  body_ += stroked_path(path, pen);
}

void Svg::area(const std::vector<Pixel>& outline, const Pen& pen) {
  std::string path;
  for (const Pixel point : outline) {
    if (drawable(point)) path += path_step(path.empty() ? 'M' : 'L', point);
  }
  if (path.empty()) return;
  body_ +=
      fmt::format(R"(<path d="{}Z" fill="{}" opacity="{:.2g}"/>)", path, pen.colour, pen.opacity);
}

void Svg::box(const Frame& frame, const Pen& pen) {
  area({{frame.left, frame.top},
        {frame.right(), frame.top},
        {frame.right(), frame.bottom()},
        {frame.left, frame.bottom()}},
       pen);
}

void Svg::dots(const std::vector<Pixel>& points, const Pen& pen) {
  // With round caps, a line of no length is a dot, in a quarter of the bytes of a circle.
  std::string path;
  for (const Pixel point : points) {
    if (drawable(point)) path += path_step('M', point) + "h0";
  }
  body_ += stroked_path(path, pen);
}

void Svg::node(Pixel centre, double radius, const Pen& pen, std::string_view tip) {
  if (!drawable(centre)) return;
  body_ += fmt::format(
      R"(<circle cx="{:.1f}" cy="{:.1f}" r="{:.1f}" fill="{}" fill-opacity="{:.2g}"><title>{}</title></circle>)",
      centre.x, centre.y, radius, pen.colour, pen.opacity, escape_markup(tip));
}

void Svg::text(Pixel at, std::string_view words, const Lettering& lettering) {
  if (words.empty() || !drawable(at)) return;
  body_ += fmt::format(
      R"svg(<text transform="translate({:.1f} {:.1f}){}" y="4" class="{} {}">{}</text>)svg", at.x,
      at.y, lettering.upright ? " rotate(-90)" : "", lettering.anchor, lettering.style,
      escape_markup(words));
}

void Svg::legend(Pixel at, const std::vector<LegendKey>& keys) {
  for (const auto& [mark, pen, label] : keys) {
    if (mark == LegendKey::Mark::kLine) line({at, {at.x + 18, at.y}}, pen);
    if (mark == LegendKey::Mark::kArea) box({at.x, at.y - 5, 18, 10}, pen);
    if (mark == LegendKey::Mark::kDot)
      dots({{at.x + 13, at.y}}, {pen.colour, std::max(pen.width, 4.0), pen.opacity});
    text({at.x + 24, at.y}, label);
    at.x += 38 + text_width(label);
  }
}

void Svg::shapes(Pixel origin, double scale, const std::vector<ShapeUse>& uses) {
  body_ += fmt::format(
      R"svg(<g class="land" transform="translate({:.1f} {:.1f}) scale({:.5f})" stroke-width="{:.2f}">)svg",
      origin.x, origin.y, scale, (uses.size() > 100 ? 0.3 : 0.6) / scale);
  for (const auto& [shape, fill, tip] : uses) {
    body_ += fmt::format(R"(<use href="#shape{}" fill="{}"><title>{}</title></use>)", shape, fill,
                         escape_markup(tip));
  }
  body_ += "</g>";
}

std::string Svg::markup(std::string_view description) const {
  return fmt::format(R"(<svg viewBox="0 0 {:.0f} {:.0f}" {} role="img" aria-label="{}">{}</svg>)",
                     width_, height_,
                     width_ < kWidth ? fmt::format(R"(style="max-width:{:.0f}px")", 1.1 * width_)
                                     : R"(class="wide")",
                     escape_markup(description), body_);
}

double text_width(std::string_view words) {
  return 6.9 * static_cast<double>(std::ranges::count_if(words, starts_character));
}

std::string shortened(std::string_view words, std::size_t most) {
  std::size_t characters = 0;
  std::size_t cut = 0;
  for (std::size_t k = 0; k < words.size(); ++k) {
    if (starts_character(words[k]) && ++characters == most) cut = k;
  }
  return characters > most ? std::string(words.substr(0, cut)) + "…" : std::string(words);
}

}  // namespace epiweave
