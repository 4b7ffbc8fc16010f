#include "report/page.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "summary/markup.hpp"

namespace epiweave {
namespace {

constexpr const char* kStyleSheet = R"css(
body { font: 15px/1.5 "Helvetica Neue", Helvetica, Arial, "Liberation Sans", sans-serif;
  color: #222; background: #fff; max-width: 880px; margin: 32px auto; padding: 0 20px;
  overflow-wrap: break-word; }
h1 { font-size: 26px; line-height: 1.2; margin: 0 0 4px; }
h2 { font-size: 19px; margin: 36px 0 12px; padding-bottom: 4px; border-bottom: 1px solid #ddd;
  break-after: avoid; }
.subtitle, footer { color: #666; font-size: 14px; margin: 0; }
footer { margin-top: 40px; }
.verdict { margin: 20px 0; padding: 6px 16px; border-left: 5px solid #009e73; background: #eff8f4; }
.verdict.bad { border-color: #c03a00; background: #fdf1ea; }
.verdict p, ul { margin: 8px 0; }
ul { padding-left: 22px; }
.alarm { color: #b03500; fill: #b03500; }
code { font-size: 13px; background: #0000000d; padding: 2px 5px; }
figure { margin: 20px 0 28px; overflow-x: auto; }
figure.picture { break-inside: avoid; }
figcaption { font-size: 13.5px; color: #444; margin: 6px 0; }
svg { display: block; width: 100%; stroke-linecap: round; stroke-linejoin: round; }
text { font-size: 12px; fill: #222; }
text.middle { text-anchor: middle; }
text.end { text-anchor: end; }
text.bold { font-weight: bold; }
text.halo { paint-order: stroke; stroke: #fff; stroke-width: 3px; }
circle { stroke: #444; stroke-width: 0.5px; }
table { border-collapse: collapse; font-size: 13.5px; min-width: 60%;
  font-variant-numeric: tabular-nums; border-top: 1.5px solid #222; border-bottom: 1.5px solid #222; }
th, td { padding: 3px 8px; text-align: right; white-space: nowrap; }
th { border-bottom: 1px solid #222; white-space: normal; vertical-align: bottom; }
th:not(:empty) { min-width: 3em; }
.text { text-align: left; white-space: normal; }
@media print { body { margin: 0 auto; print-color-adjust: exact; } }
)css";

/// Escapes a sentence, and sets what it has between backticks as code.
std::string sentence_markup(const std::string& sentence) {
  if (std::ranges::count(sentence, '`') % 2 != 0) return escape_markup(sentence);
  std::string markup;
  bool inside = false;
  for (const char c : escape_markup(sentence)) {
    if (c == '`') {
      markup += inside ? "</code>" : "<code>";
      inside = !inside;
    } else {
      markup += c;
    }
  }
  return markup;
}

std::string list_markup(const std::vector<std::string>& items, bool alarm) {
  if (items.empty()) return "";
  std::string markup = alarm ? "<ul class=\"alarm\">" : "<ul>";
  for (const std::string& item : items) markup += "<li>" + sentence_markup(item) + "</li>";
  return markup + "</ul>";
}

std::string row_markup(const std::vector<std::string>& cells, std::size_t text_columns,
                       const char* tag) {
  std::string markup = !cells.empty() && cells.back() == "!" ? "<tr class=\"alarm\">" : "<tr>";
  for (std::size_t k = 0; k < cells.size(); ++k) {
    markup += fmt::format("<{0}{1}>{2}</{0}>", tag, k < text_columns ? " class=\"text\"" : "",
                          escape_markup(cells[k]));
  }
  return markup + "</tr>\n";
}

}  // namespace

Page::Page(std::string title, std::string subtitle)
    : title_(std::move(title)), subtitle_(std::move(subtitle)) {}

void Page::append(const std::string& markup) {
  if (markup.empty()) return;
  if (!pending_heading_.empty()) body_ += "<h2>" + escape_markup(pending_heading_) + "</h2>\n";
  pending_heading_.clear();
  body_ += markup + '\n';
}

void Page::verdict(bool good, std::string_view headline, const std::vector<std::string>& reasons,
                   std::string_view advice, std::string_view command) {
  const std::string next =
      command.empty()
          ? ""
          : fmt::format("<p>{} <code>{}</code></p>", escape_markup(advice), escape_markup(command));
  append(fmt::format(R"(<div class="verdict{}"><p><strong>{}</strong></p>{}{}</div>)",
                     good ? "" : " bad", escape_markup(headline), list_markup(reasons, false),
                     next));
}

void Page::section(std::string heading) {
  pending_heading_ = std::move(heading);
}

void Page::paragraph(std::string_view text) {
  if (!text.empty()) append("<p>" + escape_markup(text) + "</p>");
}

void Page::bullets(const std::vector<std::string>& items, bool alarm) {
  append(list_markup(items, alarm));
}

void Page::figure(const Svg& svg, std::string_view caption) {
  append(fmt::format(
      R"(<figure class="picture">{}<figcaption><b>Figure {}.</b> {}</figcaption></figure>)",
      svg.markup(caption.substr(0, caption.find(". "))), ++figures_, escape_markup(caption)));
}

void Page::table(const TextTable& table, std::string_view caption) {
  if (table.rows.empty()) return;
  std::string rows;
  for (const auto& row : table.rows) rows += row_markup(row, table.text_columns, "td");
  append(fmt::format(
      "<figure><figcaption><b>Table {}.</b> {}</figcaption>\n"
      "<table><thead>{}</thead><tbody>{}</tbody></table></figure>",
      ++tables_, escape_markup(caption), row_markup(table.header, table.text_columns, "th"), rows));
}

std::string Page::html() const {
  return fmt::format(R"(<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>{0}</title>
<style>{1}</style>
</head>
<body>
<h1>{0}</h1>
<p class="subtitle">{2}</p>
{3}<footer>Made by epiweave {4}.</footer>
</body>
</html>
)",
                     escape_markup(title_), kStyleSheet, escape_markup(subtitle_), body_,
                     EPIWEAVE_VERSION);
}

}  // namespace epiweave
