#include "report/page.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "report/assets.hpp"
#include "report/base64.hpp"
#include "summary/markup.hpp"

namespace epiweave {
namespace {

/// The hash by which the page's policy allows the picker's script, and no other.
std::string script_policy() {
  // Three hexadecimal digits make two of base 64.
  const std::string hex = std::string(kPickerSha256) + "00";
  std::string digits;
  for (std::size_t k = 0; k < hex.size(); k += 3) {
    const std::size_t bits = std::stoul(hex.substr(k, 3), nullptr, 16);
    digits += {kBase64Digits[bits / 64], kBase64Digits[bits % 64]};
  }
  digits.back() = '=';
  return "; script-src 'sha256-" + digits + "'";
}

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

std::string cell_markup(std::string_view cell) {
  const std::size_t end = cell.rfind('\n');
  if (end == std::string_view::npos) return escape_markup(cell);
  return fmt::format("{} <small>{}</small>", escape_markup(cell.substr(0, end)),
                     escape_markup(cell.substr(end + 1)));
}

std::string row_markup(const std::vector<std::string>& cells, std::size_t text_columns,
                       const char* tag) {
  std::string markup = !cells.empty() && cells.back() == "!" ? "<tr class=\"alarm\">" : "<tr>";
  for (std::size_t k = 0; k < cells.size(); ++k) {
    markup += fmt::format("<{0}{1}>{2}</{0}>", tag, k < text_columns ? " class=\"text\"" : "",
                          cell_markup(cells[k]));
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

std::string Page::figure_markup(const Svg& svg, std::string_view caption) {
  return fmt::format(
      R"(<figure class="picture">{}<figcaption><b>Figure {}.</b> {}</figcaption></figure>)",
      svg.markup(caption.substr(0, caption.find(". "))), ++figures_, escape_markup(caption));
}

void Page::figure(const Svg& svg, std::string_view caption) {
  append(figure_markup(svg, caption));
}

void Page::figure_grid(const std::vector<Figure>& figures) {
  std::string markup;
  for (const auto& [svg, caption] : figures) markup += figure_markup(svg, caption);
  append("<div class=\"grid\">" + markup + "</div>");
}

void Page::define_shapes(const std::vector<std::string>& paths) {
  if (paths.empty()) return;
  body_ += R"(<svg class="shapes" aria-hidden="true"><defs>)";
  for (std::size_t k = 0; k < paths.size(); ++k)
    body_ += fmt::format(R"(<path id="shape{}" d="{}"/>)", k, escape_markup(paths[k]));
  body_ += "</defs></svg>\n";
}

void Page::picker(const Picker& picker) {
  std::vector<std::size_t> order(picker.names.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](std::size_t k) { return picker.names[k]; });
  std::string options;
  for (const std::size_t k : order) {
    options += fmt::format(R"(<option value="{}"{}>{}</option>)", k,
                           k == picker.first ? " selected" : "", escape_markup(picker.names[k]));
  }
  append(fmt::format(
      R"(<p id="picker-off">Picking a place needs JavaScript, which is off here.</p>
<div id="picker-body" hidden>
<p><label>Pick a place{}: <select id="picker-choice">{}</select></label></p>
<p id="picker-facts" aria-live="polite"></p>
<div id="picker-series"></div>
<div class="grid"><div><div id="picker-forecast"></div><div id="picker-links"></div>{}</div>{}</div>
</div>
<script type="application/json" id="picker-data">{}</script>)",
      picker.map ? ", here or on any map" : "", options,
      picker.caution.empty() ? "" : list_markup({picker.caution}, true),
      picker.map ? R"(<figure id="picker-map">)" + picker.map->markup("The place and its links") +
                       "</figure>"
                 : "",
      picker.json));
  scripted_ = true;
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
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'{5}">
<title>{0}</title>
<style>{1}</style>
</head>
<body>
<h1>{0}</h1>
<p class="subtitle">{2}</p>
{3}<footer>Made by epiweave {4}.</footer>
{6}</body>
</html>
)",
                     escape_markup(title_), kStyleSheet, escape_markup(subtitle_), body_,
                     EPIWEAVE_VERSION, scripted_ ? script_policy() : "",
                     scripted_ ? fmt::format("<script>{}</script>\n", kPickerScript) : "");
}

}  // namespace epiweave
