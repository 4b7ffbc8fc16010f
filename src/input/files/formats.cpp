#include "input/files/formats.hpp"

#include "base/error.hpp"
#include "base/text.hpp"

namespace epiweave {

void refuse_binary_formats(std::string_view bytes, const std::string& file) {
  using namespace std::string_view_literals;
  struct Format {
    std::string_view signature, what;
    std::size_t offset = 0;
  };
  constexpr std::string_view kArrow =
      "an Arrow or Feather file: convert it with pandas.read_feather(FILE).to_csv('table.csv')";
  constexpr std::string_view kSavedR =
      "data saved by R: load it there, and write it with write.csv(x, 'table.csv')";
  constexpr Format kFormats[] = {
      {"PK\x03\x04", "a ZIP archive or an Excel workbook, not a text file"},
      {"\x1F\x8B", "compressed with gzip: unpack it"},
      {"\xD0\xCF\x11\xE0",
       "an Excel workbook of the old kind (.xls), or one with a password: save it as .xlsx or CSV"},
      {"PAR1\x15",
       "a Parquet file: convert it to CSV, with pandas.read_parquet(FILE).to_csv('table.csv') or, "
       "in R, write.csv(arrow::read_parquet(FILE), 'table.csv')"},
      {"ARROW1\0"sv, kArrow},
      {"FEA1\0"sv, kArrow},
      {"\0\0\x27\x0A"sv, kShapefileAdvice},
      {"SQLite format 3\0"sv,
       "an SQLite database or a GeoPackage: export a table as CSV, or outlines as GeoJSON with "
       "ogr2ogr"},
      {"X\n\0\0\0"sv, kSavedR},
      {"RDX2\n", kSavedR},
      {"RDX3\n", kSavedR},
      {"<stata_dta>", "a Stata file: convert it with `export delimited`"},
      {"$FL2", "an SPSS file: save it as CSV"},
      {"$FL3", "an SPSS file: save it as CSV"},
      {"\xC2\xEA\x81\x60", "a SAS data set: convert it to CSV with PROC EXPORT", 12},
      {"\x93NUMPY", "a NumPy array: convert it with numpy.savetxt"},
      {"\x80\x04\x95", "a Python pickle: load it there, and write it as CSV"},
      {"\x80\x05\x95", "a Python pickle: load it there, and write it as CSV"},
      {"MATLAB 5.0 MAT", "a MATLAB file: convert it with writetable"},
      {"CDF\x01", "a netCDF file: export a table as CSV"},
      {"CDF\x02", "a netCDF file: export a table as CSV"},
      {"1AY&SY", "compressed with bzip2: unpack it with bunzip2", 4},
      {"\xFD\x37zXZ", "compressed with xz: unpack it with unxz"},
      {"\x28\xB5\x2F\xFD", "compressed with Zstandard: unpack it with unzstd"},
      {"7z\xBC\xAF", "a 7-Zip archive: unpack it"},
      {"Rar!\x1A", "a RAR archive: unpack it"},
      {"ustar\0"sv, "a tar archive: unpack it with `tar xf`", 257},
      {"ustar  \0"sv, "a tar archive: unpack it with `tar xf`", 257},
      {"\x89HDF", "an HDF5 file, not a text file"},
      {"\x89PNG", "a PNG image, not a text file"},
      {"\xFF\xD8\xFF", "a JPEG image, not a text file"},
      {"%PDF-", "a PDF source, not a text file"}};
  for (const auto& [signature, what, offset] : kFormats) {
    if (bytes.size() > offset && bytes.substr(offset).starts_with(signature)) {
      fail_input("{}: this is {}", file, what);
    }
  }
  if (bytes.starts_with('\x03') && lowercase(file).ends_with(".dbf")) {
    fail_input("{}: this is a dBase table, or part of {}", file, kShapefileAdvice);
  }
}

void refuse_other_than_table(std::string_view text, const std::string& file) {
  std::string start = lowercase(text.substr(0, 200));
  std::erase_if(start, [](char c) { return c == ' ' || c == '\n' || c == '\t'; });
  constexpr std::string_view kPage = "a web page, not a table: download the raw file";
  constexpr std::string_view kJson =
      "JSON, not a table: convert it with pandas.read_json(FILE).to_csv('table.csv'). GeoJSON "
      "outlines go to --shapes";
  constexpr std::pair<std::string_view, std::string_view> kFormats[] = {
      {"<!doctypehtml", kPage},
      {"<html", kPage},
      {"<?xml", "XML, not a table: export it as CSV, or a graph as an edge list"},
      {"{\"", kJson},
      {"[{\"", kJson},
      {"versionhttps://git-lfs", "a Git LFS pointer, not the file itself: run `git lfs pull`"},
      {"%%matrixmarket", "a Matrix Market file: write it as an edge list or a full matrix"}};
  for (const auto& [signature, what] : kFormats) {
    if (start.starts_with(signature)) fail_input("{}: this is {}", file, what);
  }
}

}  // namespace epiweave
