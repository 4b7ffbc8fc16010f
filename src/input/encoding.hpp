#pragma once

#include <string>
#include <string_view>

namespace epiweave {

/// Decodes `bytes` to UTF-8 without a byte-order mark, in which every line ends with "\n". Unless
/// `encoding` names one of iconv's, it is UTF-8, UTF-16 or UTF-32 where the bytes say so, and
/// otherwise Windows-1252. Throws an InputError that names `file` if they are not text. The
/// encoding's name goes to `used`.
std::string decode_text(std::string bytes, const std::string& file,
                        const std::string& encoding = "", std::string* used = nullptr);

/// Unicode's normal form C, in which a letter with an accent has one spelling.
std::string compose_accents(std::string text);

/// The file that `path` names, without the #PART that picks a sheet or a file of an archive.
std::string file_of(const std::string& path);

/// The bytes of a file or pipe, or an InputError that says why they cannot be had.
std::string read_bytes(const std::string& path);

/// Reads and decodes a file that is typed by hand. No-break spaces become spaces.
std::string read_text(const std::string& path);

}  // namespace epiweave
