#include "input/encoding.hpp"

#include <iconv.h>
#include <utf8proc.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <filesystem>
#include <memory>

#include "base/error.hpp"
#include "input/files/formats.hpp"
#include "input/limits.hpp"

namespace epiweave {
namespace {

using namespace std::string_view_literals;

constexpr std::string_view kUtf8Mark = "\xEF\xBB\xBF";

std::size_t line_at(std::string_view text, std::size_t place) {
  const std::string_view before = text.substr(0, place);
  return 1 + std::max(std::count(before.begin(), before.end(), '\n'),
                      std::count(before.begin(), before.end(), '\r'));
}

/// The length of the well-formed multi-byte sequence that starts `text`, or 0 (RFC 3629).
std::size_t utf8_length(std::string_view text) {
  const auto byte = [&](std::size_t k) { return static_cast<unsigned char>(text[k]); };
  const unsigned lead = byte(0);
  const std::size_t length = lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
  if (lead < 0xC2 || lead > 0xF4 || text.size() < length) return 0;
  const unsigned low = lead == 0xE0 ? 0xA0 : lead == 0xF0 ? 0x90 : 0x80;
  const unsigned high = lead == 0xED ? 0x9F : lead == 0xF4 ? 0x8F : 0xBF;
  if (byte(1) < low || byte(1) > high) return 0;
  for (std::size_t k = 2; k < length; ++k) {
    if ((byte(k) & 0xC0) != 0x80) return 0;
  }
  return length;
}

std::string detect_encoding(std::string_view bytes, const std::string& file) {
  if (bytes.starts_with("\xFF\xFE\0\0"sv)) return "UTF-32LE";
  if (bytes.starts_with("\0\0\xFE\xFF"sv)) return "UTF-32BE";
  if (bytes.starts_with("\xFF\xFE")) return "UTF-16LE";
  if (bytes.starts_with("\xFE\xFF")) return "UTF-16BE";

  // Without a mark, UTF-16 shows in the zero half of each digit and separator.
  const std::size_t sample = std::min<std::size_t>(bytes.size(), 4096);
  std::array<std::size_t, 2> zeros{};
  for (std::size_t k = 0; k < sample; ++k) zeros[k % 2] += bytes[k] == '\0' ? 1 : 0;
  if (4 * zeros[1] > sample && 4 * zeros[0] < zeros[1]) return "UTF-16LE";
  if (4 * zeros[0] > sample && 4 * zeros[1] < zeros[0]) return "UTF-16BE";

  std::size_t sequences = 0;
  std::size_t strays = 0;
  std::size_t first_stray = 0;
  for (std::size_t k = 0; k < bytes.size(); ++k) {
    if (static_cast<unsigned char>(bytes[k]) < 0x80) continue;
    if (const std::size_t length = utf8_length(bytes.substr(k))) {
      ++sequences;
      k += length - 1;
    } else if (strays++ == 0) {
      first_stray = k;
    }
  }
  if (strays == 0) return "UTF-8";
  if (sequences < strays && !bytes.starts_with(kUtf8Mark)) return "Windows-1252";
  fail_input(
      "{}, line {}: the file is UTF-8, but this line is in another encoding. Save it again, or "
      "name its encoding with --encoding",
      file, line_at(bytes, first_stray));
}

std::string convert_to_utf8(std::string bytes, const std::string& file,
                            const std::string& encoding) {
  iconv_t opened = iconv_open("UTF-8", encoding.c_str());
  if (reinterpret_cast<std::intptr_t>(opened) == -1) {
    fail_input("--encoding: '{}' is not a known encoding; `iconv -l` lists them", encoding);
  }
  const std::unique_ptr<std::remove_pointer_t<iconv_t>, int (*)(iconv_t)> converter(opened,
                                                                                    iconv_close);
  std::string text;
  std::string block(std::size_t{1} << 16, '\0');
  char* unread = bytes.data();
  for (std::size_t left = bytes.size(); left > 0;) {
    char* out = block.data();
    std::size_t room = block.size();
    const bool failed =
        iconv(converter.get(), &unread, &left, &out, &room) == SIZE_MAX && errno != E2BIG;
    text.append(block.data(), out);
    if (failed) {
      fail_input(
          "{}, line {}: this is not {} text. If the file is whole, name its encoding with "
          "--encoding",
          file, line_at(text, text.size()), encoding);
    }
  }
  return text;
}

void unify_line_ends(std::string& text, const std::string& file) {
  if (text.ends_with('\x1A')) text.pop_back();  // The end-of-file mark of DOS.
  std::size_t kept = 0;
  for (std::size_t k = text.starts_with(kUtf8Mark) ? kUtf8Mark.size() : 0; k < text.size(); ++k) {
    char c = text[k];
    if (c == '\r') {
      if (text[k + 1] == '\n') continue;
      c = '\n';
    } else if (static_cast<unsigned char>(c) < ' ' && c != '\n' && c != '\t') {
      fail_input("{}, line {}: the control character {:#04x} has no place in a text file", file,
                 line_at(text, kept), static_cast<int>(c));
    }
    text[kept++] = c;
  }
  text.resize(kept);
}

}  // namespace

std::string compose_accents(std::string text) {
  // Characters before U+0300, whose bytes are all below this one, are composed already.
  const auto may_change = [](char c) { return static_cast<unsigned char>(c) >= 0xCC; };
  if (std::ranges::none_of(text, may_change)) return text;
  std::string composed;
  composed.reserve(text.size());
  for (std::string_view rest = text; !rest.empty();) {
    const std::string_view line = rest.substr(0, std::min(rest.find('\n'), rest.size() - 1) + 1);
    rest.remove_prefix(line.size());
    utf8proc_uint8_t* mapped = nullptr;
    const utf8proc_ssize_t size =
        std::ranges::none_of(line, may_change)
            ? -1
            : utf8proc_map(reinterpret_cast<const utf8proc_uint8_t*>(line.data()), std::ssize(line),
                           &mapped, utf8proc_option_t(UTF8PROC_STABLE | UTF8PROC_COMPOSE));
    const std::unique_ptr<utf8proc_uint8_t, void (*)(void*)> owner(mapped, std::free);
    composed += size < 0 ? line : std::string_view(reinterpret_cast<char*>(mapped), size);
  }
  return composed;
}

std::string decode_text(std::string bytes, const std::string& file, const std::string& encoding,
                        std::string* used) {
  refuse_binary_formats(bytes, file);
  // One --encoding serves all of a command's files, so a file's own mark outranks it.
  const bool marked = bytes.starts_with(kUtf8Mark) || bytes.starts_with("\xFF\xFE") ||
                      bytes.starts_with("\xFE\xFF");
  const bool detect = marked || encoding.empty();
  const std::string name = detect ? detect_encoding(bytes, file) : encoding;
  std::string text =
      detect && name == "UTF-8" ? std::move(bytes) : convert_to_utf8(std::move(bytes), file, name);
  unify_line_ends(text, file);
  if (used != nullptr) *used = name;
  return text;
}

std::string file_of(const std::string& path) {
  std::error_code ignored;
  if (std::filesystem::exists(path, ignored)) return path;
  for (std::size_t mark = path.find('#'); mark != path.npos; mark = path.find('#', mark + 1)) {
    if (std::filesystem::is_regular_file(path.substr(0, mark), ignored))
      return path.substr(0, mark);
  }
  return path;
}

std::string read_bytes(const std::string& path) {
  const auto check_size = [&](std::uintmax_t size) {
    if (size > limits::kFileBytes) {
      fail_input("{}: the file is larger than the limit of {} MB", path,
                 limits::kFileBytes / 1'000'000);
    }
  };
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file(std::fopen(path.c_str(), "rb"),
                                                             std::fclose);
  if (!file) fail_input("{}: cannot open the file: {}", path, std::strerror(errno));
  std::string bytes;
  std::error_code not_regular;
  if (const std::uintmax_t size = std::filesystem::file_size(path, not_regular); !not_regular) {
    check_size(size);
    bytes.reserve(size);
  }
  std::string block(std::size_t{1} << 16, '\0');
  while (const std::size_t got = std::fread(block.data(), 1, block.size(), file.get())) {
    check_size(bytes.size() + got);
    bytes.append(block, 0, got);
  }
  if (std::ferror(file.get()) != 0) {
    fail_input("{}: cannot read the file: {}", path, std::strerror(errno));
  }
  return bytes;
}

std::string read_text(const std::string& path) {
  std::string text = decode_text(read_bytes(path), path);
  // Text copied from a web page has no-break spaces where its author typed plain ones.
  for (std::size_t at = 0; (at = text.find("\u00A0", at)) != std::string::npos;)
    text.replace(at, 2, " ");
  return text;
}

}  // namespace epiweave
