#include "input/files/text_file.hpp"

#include <algorithm>
#include <filesystem>

#include "base/error.hpp"
#include "base/text.hpp"
#include "input/encoding.hpp"
#include "input/files/formats.hpp"
#include "input/files/packed.hpp"
#include "input/files/workbook.hpp"
#include "input/words.hpp"

namespace epiweave {
namespace {

std::string extension_of(const std::string& name) {
  return lowercase(std::filesystem::path(name).extension().string());
}

/// The file of an archive that `part` names, or else the only one that can hold data.
std::string choose_member(const ZipArchive& archive, const std::string& file,
                          const std::string& part) {
  std::vector<std::string> all;
  std::vector<std::string> readable;
  for (const std::string& name : archive.names()) {
    const std::string base = std::filesystem::path(name).filename();
    if (base.empty() || base.starts_with('.') || name.starts_with("__MACOSX/")) continue;
    all.push_back(name);
    const std::vector<std::string> kinds = split(".csv .tsv .txt .xlsx .geojson .json .gz", ' ');
    if (part.empty() ? std::ranges::count(kinds, extension_of(name)) > 0
                     : name == part || base == part) {
      readable.push_back(name);
    }
  }
  if (part.empty()) {
    const auto shapefile = [](const std::string& name) { return extension_of(name) == ".shp"; };
    if (std::ranges::any_of(all, shapefile)) fail_input("{}: this is {}", file, kShapefileAdvice);
    if (std::ranges::count(all, "META-INF/manifest.xml") +
            std::ranges::count(all, "xl/workbook.bin") >
        0) {
      fail_input("{}: this is an OpenDocument or binary Excel workbook: save it as .xlsx or CSV",
                 file);
    }
    if (readable.empty()) readable = all;
  }
  if (readable.size() == 1) return readable[0];
  if (all.empty()) fail_input("{}: the archive is empty", file);
  fail_input("{}: the archive holds {}. Name one of them, as in {}", file, cite_some(all),
             shell_word(file + "#" + (readable.empty() ? all : readable)[0]));
}

}  // namespace

TextFile open_text_file(std::string bytes, const std::string& file, const std::string& part,
                        const Options& options) {
  TextFile source{part.empty() ? file : file + "#" + part, "", "", false, {}};
  std::string wanted = part;
  // Enough for a workbook in an archive in a download. An archive can be made to hold itself.
  constexpr int kMostLayers = 3;
  for (int layer = 0; is_gzip(bytes) || is_zip(bytes); ++layer) {
    if (layer == kMostLayers) fail_input("{}: the file is packed too many times: unpack it", file);
    if (is_gzip(bytes)) {
      bytes = gunzip(bytes, file);
      continue;
    }
    const ZipArchive archive(std::move(bytes), file);
    if (is_workbook(archive)) {
      source.text =
          compose_accents(decode_text(sheet_as_csv(archive, file, wanted, source.notes), file));
      source.encoding = "xlsx";
      source.from_workbook = true;
      return source;
    }
    const std::string member = choose_member(archive, file, wanted);
    if (wanted.empty() && archive.names().size() > 1) {
      source.notes.push_back(fmt::format("{}: read {} from the archive", file, cite(member)));
    }
    wanted.clear();
    bytes = archive.read(member);
  }
  if (!wanted.empty()) {
    fail_input("{}: this is no workbook or ZIP archive, so it has no part {}", file, cite(wanted));
  }
  const std::string given = options.has("encoding") ? options.text("encoding") : "";
  source.text =
      compose_accents(decode_text(std::move(bytes), source.file, given, &source.encoding));
  if (given.empty() && source.encoding == "Windows-1252") {
    source.notes.push_back(
        fmt::format("{}: not UTF-8, so read as Windows-1252; if names look wrong, use --encoding",
                    source.file));
  }
  return source;
}

TextFile read_text_file(const std::string& path, const Options& options) {
  const std::string file = file_of(path);
  return open_text_file(read_bytes(file), file, path.substr(std::min(file.size() + 1, path.size())),
                        options);
}

}  // namespace epiweave
