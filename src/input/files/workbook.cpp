#include "input/files/workbook.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <pugixml.hpp>

#include "base/error.hpp"
#include "base/text.hpp"
#include "input/calendar.hpp"
#include "input/limits.hpp"
#include "input/numbers.hpp"
#include "input/words.hpp"

namespace epiweave {
namespace {

/// Some writers give every element a namespace prefix.
std::string_view local_name(std::string_view name) {
  return name.substr(name.find(':') + 1);
}

std::vector<pugi::xml_node> children_named(pugi::xml_node parent, std::string_view name) {
  std::vector<pugi::xml_node> found;
  for (const pugi::xml_node node : parent) {
    if (local_name(node.name()) == name) found.push_back(node);
  }
  return found;
}

pugi::xml_node child_named(pugi::xml_node parent, std::string_view name) {
  return parent.find_child([&](pugi::xml_node node) { return local_name(node.name()) == name; });
}

/// A string is plain, or a list of runs in different fonts.
std::string rich_text(pugi::xml_node string) {
  std::string text = child_named(string, "t").child_value();
  for (const pugi::xml_node run : children_named(string, "r")) {
    text += child_named(run, "t").child_value();
  }
  return text;
}

/// One XML file of the workbook. Its root is empty if there is no such file.
class WorkbookPart {
 public:
  WorkbookPart(const ZipArchive& archive, const std::string& name, const std::string& file) {
    if (!archive.has(name)) return;
    text_ = archive.read(name);
    const pugi::xml_parse_result result = xml_.load_buffer_inplace(
        text_.data(), text_.size(), pugi::parse_default | pugi::parse_ws_pcdata_single);
    if (!result) {
      fail_input("{}: the workbook is damaged: {} in {}", file, result.description(), cite(name));
    }
  }
  pugi::xml_node root() const { return xml_.document_element(); }

 private:
  std::string text_;
  pugi::xml_document xml_;
};

struct NumberStyle {
  bool date = false;
  std::size_t digits = 0;  ///< The format 00000 shows an id with its leading zeros.
};

NumberStyle number_style(int id, std::string_view code) {
  // The built-in formats of dates, those of East Asia included.
  if (code.empty()) {
    return {(id >= 14 && id <= 17) || id == 22 || (id >= 27 && id <= 31) ||
            (id >= 34 && id <= 36) || (id >= 50 && id <= 58)};
  }
  if (code.size() < 20 && code.find_first_not_of('0') == code.npos) return {false, code.size()};
  for (std::size_t k = 0; k < code.size(); ++k) {
    const char c = code[k];
    if (c == 'y' || c == 'Y' || c == 'd' || c == 'D') return {true};
    if (c == '\\' || c == '_' || c == '*') ++k;
    if (c == '"' || c == '[') k = std::min(code.find(c == '"' ? '"' : ']', k + 1), code.size());
  }
  return {};
}

class Workbook {
 public:
  struct Sheet {
    std::string name, part;
    bool hidden;
  };

  Workbook(const ZipArchive& archive, const std::string& file) : archive_(archive), file_(file) {
    std::map<std::string, std::string> parts;
    const WorkbookPart links(archive, "xl/_rels/workbook.xml.rels", file);
    for (const pugi::xml_node link : links.root()) {
      const std::string target = link.attribute("Target").value();
      const std::string part = target.starts_with('/') ? target.substr(1) : "xl/" + target;
      const std::string_view type = link.attribute("Type").value();
      parts[link.attribute("Id").value()] = part;
      if (type.ends_with("/sharedStrings") && strings_.empty()) read_strings(part);
      if (type.ends_with("/styles") && styles_.empty()) read_styles(part);
    }
    const WorkbookPart book(archive, "xl/workbook.xml", file);
    from_1904_ = child_named(book.root(), "workbookPr").attribute("date1904").as_bool();
    for (const pugi::xml_node sheet : children_named(child_named(book.root(), "sheets"), "sheet")) {
      const pugi::xml_attribute link = sheet.find_attribute(
          [](pugi::xml_attribute attribute) { return local_name(attribute.name()) == "id"; });
      sheets_.push_back(
          {sheet.attribute("name").value(), parts[link.value()],
           std::string_view(sheet.attribute("state").as_string("visible")) != "visible"});
    }
  }

  const std::vector<Sheet>& sheets() const { return sheets_; }

  /// Empty for a sheet without a value.
  std::string to_csv(const Sheet& sheet) const {
    struct Line {
      std::string text;
      std::size_t number, last_column;
    };
    const WorkbookPart part(archive_, sheet.part, file_);
    std::vector<Line> lines;
    std::size_t number = 0, widest = 0, bytes = 0;
    for (const pugi::xml_node row : children_named(child_named(part.root(), "sheetData"), "row")) {
      number = std::max<std::size_t>(number + 1, row.attribute("r").as_uint());
      Line line{"", number, 0};
      std::size_t next = 0;
      for (const pugi::xml_node cell : children_named(row, "c")) {
        const std::size_t column = column_of(cell, next);
        next = column + 1;
        const std::string text = csv_cell(cell_text(cell));
        if (text.empty()) continue;
        check_size(bytes += text.size());
        line.text.append(column - line.last_column, ',').append(text);
        line.last_column = column;
      }
      widest = std::max(widest, line.last_column);
      if (line.text.empty()) continue;
      lines.push_back(std::move(line));
      check_size(bytes + 100 * number + 10 * widest * lines.size());
    }
    std::string csv;
    number = 1;
    for (const Line& line : lines) {
      csv.append(line.number - number, '\n').append(line.text);
      csv.append(widest - line.last_column, ',');
      number = line.number;
    }
    return csv;
  }

 private:
  void read_strings(const std::string& name) {
    const WorkbookPart part(archive_, name, file_);
    for (const pugi::xml_node string : children_named(part.root(), "si")) {
      strings_.push_back(rich_text(string));
    }
  }

  void read_styles(const std::string& name) {
    const WorkbookPart part(archive_, name, file_);
    std::map<int, std::string> codes;
    for (const pugi::xml_node format : child_named(part.root(), "numFmts")) {
      codes[format.attribute("numFmtId").as_int()] = format.attribute("formatCode").value();
    }
    for (const pugi::xml_node style : children_named(child_named(part.root(), "cellXfs"), "xf")) {
      const int id = style.attribute("numFmtId").as_int();
      styles_.push_back(number_style(id, codes[id]));
    }
  }

  /// A few bytes can repeat a long string, or put a cell a million rows down.
  void check_size(std::size_t bytes) const {
    if (bytes > limits::kFileBytes) {
      fail_input("{}: unpacked, the sheet is larger than the limit of {} MB", file_,
                 limits::kFileBytes / 1'000'000);
    }
  }

  /// From a reference such as AB12. A cell without one is in the column `next`.
  std::size_t column_of(pugi::xml_node cell, std::size_t next) const {
    const std::string_view reference = cell.attribute("r").value();
    std::size_t column = 0;
    for (const char c : reference.substr(0, 3)) {
      if (c >= 'A' && c <= 'Z') column = 26 * column + (c - 'A' + 1);
    }
    if (column > 0 && column <= next) {
      fail_input("{}: the workbook is damaged: the cell {} is out of order", file_,
                 cite(reference));
    }
    return column == 0 ? next : column - 1;
  }

  std::string cell_text(pugi::xml_node cell) const {
    const std::string_view type = cell.attribute("t").as_string("n");
    std::string value = child_named(cell, "v").child_value();
    if (type == "inlineStr") return rich_text(child_named(cell, "is"));
    if (value.empty()) {
      // A formula that was never calculated is no empty cell.
      return child_named(cell, "f").empty() || type == "str" ? "" : "=formula without a value";
    }
    if (type == "s") {
      const auto index = static_cast<std::size_t>(parse_integer(value).value_or(-1));
      if (index < strings_.size()) return strings_[index];
      fail_input("{}: the workbook is damaged: the cell {} has no text", file_,
                 cite(cell.attribute("r").value()));
    }
    if (type == "b") return value == "0" ? "FALSE" : "TRUE";
    const std::optional<double> number = parse_real(value);
    if (type != "n" || !number) return value;
    const std::size_t index = cell.attribute("s").as_uint();
    const NumberStyle style = index < styles_.size() ? styles_[index] : NumberStyle{};
    constexpr double kYear3000 = 401'769;
    if (style.date && *number >= 1 && *number < kYear3000) {
      const std::int64_t day_of_1970 = from_1904_ ? 24'107 : 25'569;
      return time_label(TimeKind::kDay, static_cast<std::int64_t>(*number + 1e-6) - day_of_1970);
    }
    // Excel shows 15 digits, so that 3.0000000000000004 is the count 3.
    std::string text = fmt::format("{:.15g}", *number);
    if (is_digits(text) && text.size() < style.digits)
      text.insert(0, style.digits - text.size(), '0');
    // A fourth decimal keeps 1.234 from being read as a thousand and more.
    if (text.size() > 4 && text[text.size() - 4] == '.' && text.find('e') == text.npos) text += '0';
    return text;
  }

  static std::string csv_cell(std::string text) {
    std::ranges::replace_if(
        text, [](char c) { return static_cast<unsigned char>(c) < ' '; }, ' ');
    if (text.find_first_of(",\"") == text.npos) return text;
    std::string quoted = "\"";
    for (const char c : text) quoted.append(c == '"' ? 2 : 1, c);
    return quoted + '"';
  }

  const ZipArchive& archive_;
  const std::string& file_;
  std::vector<Sheet> sheets_;
  std::vector<std::string> strings_;
  std::vector<NumberStyle> styles_;
  bool from_1904_ = false;
};

}  // namespace

bool is_workbook(const ZipArchive& archive) {
  return archive.has("xl/workbook.xml");
}

std::string sheet_as_csv(const ZipArchive& archive, const std::string& file,
                         const std::string& name, std::vector<std::string>& notes) {
  const Workbook book(archive, file);
  std::vector<std::string> names;
  for (const Workbook::Sheet& sheet : book.sheets()) {
    if (!name.empty() && lowercase(sheet.name) == lowercase(name)) return book.to_csv(sheet);
    if (!sheet.hidden) names.push_back(sheet.name);
  }
  if (!name.empty()) {
    fail_input("{}: there is no sheet {}; the workbook has {}", file, cite(name), cite_some(names));
  }
  std::string first;
  std::string first_name;
  for (const Workbook::Sheet& sheet : book.sheets()) {
    std::string csv = sheet.hidden ? "" : book.to_csv(sheet);
    if (csv.empty()) continue;
    if (!first.empty()) {
      notes.push_back(fmt::format("warning: {}: read the sheet {}, of {}. Name another as in {}",
                                  file, cite(first_name), cite_some(names),
                                  shell_word(file + "#" + sheet.name)));
      break;
    }
    first = std::move(csv);
    first_name = sheet.name;
  }
  return first;
}

}  // namespace epiweave
