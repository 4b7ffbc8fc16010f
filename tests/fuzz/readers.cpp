// A libFuzzer target for every reader; scripts/fuzz.sh builds and runs it. An input is a byte that
// picks the reader, three that pick options, and then one file, or two with "\n%%\n" between them.
// A reader may refuse its input with an InputError. Anything else, or a broken promise, aborts.

#include <sys/mman.h>
#include <unistd.h>
#include <zip.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <set>

#include "base/error.hpp"
#include "cli/config_file.hpp"
#include "input/counts.hpp"
#include "input/covariates.hpp"
#include "input/edges.hpp"
#include "input/encoding.hpp"
#include "input/holidays.hpp"
#include "input/matrix.hpp"
#include "input/shapes.hpp"

namespace epiweave {
namespace {

void require(bool promise) {
  if (!promise) std::abort();
}

class MemoryFile {
 public:
  explicit MemoryFile(std::string_view bytes) : descriptor_(memfd_create("input", 0)) {
    require(write(descriptor_, bytes.data(), bytes.size()) == std::ssize(bytes));
  }
  MemoryFile(const MemoryFile&) = delete;
  ~MemoryFile() { close(descriptor_); }
  std::string path() const { return "/proc/self/fd/" + std::to_string(descriptor_); }

 private:
  int descriptor_;
};

Options options_from(unsigned bits) {
  constexpr std::pair<const char*, const char*> kChoices[] = {
      {"empty-cells", "zero"},     {"absent-rows", "missing"},
      {"absent-units", "zero"},    {"date-order", "mdy"},
      {"decimal", "comma"},        {"week-system", "mmwr"},
      {"count-by", "week"},        {"layout", "transposed"},
      {"layout", "long"},          {"year", "2009"},
      {"min-weight", "0.5"},       {"last-time", "2010-W02"},
      {"time-column", "b"},        {"ignore-columns", "a"},
      {"separator", "space"},      {"encoding", "cp1250"},
      {"cumulative", "true"},      {"where", "state!=y"},
      {"drop-units", "a"},         {"missing-mark", "X"},
      {"negative-counts", "zero"}, {"unit-column", "unit,state"},
      {"first-time", "2"},         {"layout", "wide"},
      {"seven-day-sums", "true"}};
  Options options;
  for (const auto& [name, value] : kChoices) {
    if ((bits & 1U) != 0) options.set(name, value);
    bits >>= 1U;
  }
  return options;
}

/// A workbook around a sheet, and around one part that serves as both strings and styles. Changes
/// to a packed workbook would seldom get past its checksums.
std::string workbook_of(std::string_view sheet, std::string_view shared) {
  const std::pair<const char*, std::string_view> parts[] = {
      {"xl/workbook.xml", "<w><sheets><sheet r:id='1'/></sheets></w>"},
      {"xl/_rels/workbook.xml.rels",
       "<r><r Id='1' Target='a'/><r Type='/styles' Target='b'/><r Type='/sharedStrings' "
       "Target='b'/></r>"},
      {"xl/a", sheet},
      {"xl/b", shared}};
  zip_source_t* memory = zip_source_buffer_create(nullptr, 0, 0, nullptr);
  zip_source_keep(memory);
  zip_t* archive = zip_open_from_source(memory, ZIP_TRUNCATE, nullptr);
  for (const auto& [name, text] : parts) {
    const auto index =
        zip_file_add(archive, name, zip_source_buffer(archive, text.data(), text.size(), 0), 0);
    zip_set_file_compression(archive, index, ZIP_CM_STORE, 0);
  }
  require(zip_close(archive) == 0 && zip_source_open(memory) == 0);
  std::string bytes(sheet.size() + shared.size() + 4096, '\0');
  bytes.resize(zip_source_read(memory, bytes.data(), bytes.size()));
  zip_source_free(memory);
  return bytes;
}

void check_table(const CountTable& table) {
  require(!table.counts.empty() && table.counts.size() == table.times.size() * table.units.size());
  require(std::set(table.units.begin(), table.units.end()).size() == table.units.size());
  require(!table.unit_table || table.unit_table->ids == table.units);
  for (const double count : table.counts) {
    require(std::isnan(count) || (count >= 0 && count == std::floor(count)));
  }
  require(table.period > 0 && times_after(table.times, 2).size() == 2);
}

void run_reader(unsigned reader, Options options, std::string_view bytes) {
  const std::size_t cut = std::min(bytes.find("\n%%\n"), bytes.size());
  const MemoryFile first(bytes.substr(0, cut));
  const MemoryFile second(bytes.substr(std::min(cut + 4, bytes.size())));
  const std::vector<std::string> ids{"01", "02", "a"};
  std::vector<std::string> notes;
  if (cut < bytes.size() && reader != 1) options.set("units", second.path());
  if (reader <= 1) {
    std::vector<std::string> paths{first.path()};
    if (reader == 1) paths.push_back(second.path());
    options.set("counts", Options::Entry{paths, "", true});
    check_table(read_counts(options, notes));
  } else if (reader == 2) {
    const UnitTable units = read_units(first.path(), options, notes);
    for (const auto& [name, values] : units.covariates) require(values.size() == units.ids.size());
  } else if (reader == 3) {
    require(read_graph(first.path(), ids, options, notes).nodes() == std::ssize(ids));
    for (const double weight : read_directed_weights(first.path(), ids, options, notes))
      require(weight >= 0 && std::isfinite(weight));
  } else if (reader == 4) {
    const NamedGraph named = read_named_graph(first.path(), options, notes);
    require(named.graph.nodes() == std::ssize(named.ids));
  } else if (reader == 5) {
    const NumberMatrix matrix = read_matrix(first.path(), options);
    require(matrix.values.size() == matrix.rows * matrix.columns);
  } else if (reader == 6) {
    for (const auto& [name, values] :
         read_time_covariates(first.path(), {"2009-W53", "2010-W01"}, options, notes)) {
      require(values.size() >= 2);
    }
  } else if (reader == 8 && cut < bytes.size()) {
    require(!read_holidays(first.path(), {"2009-W53"}, options, notes).empty());
  } else if (reader == 7) {
    for (const auto& [name, values] : read_pair_covariates(first.path(), ids, options, notes)) {
      require(std::all_of(values.begin(), values.end(), [](double x) { return std::isfinite(x); }));
    }
  } else if (reader == 9) {
    for (const auto& [name, values] : read_cell_covariates(first.path(), {"2009-W53", "2010-W01"},
                                                           {"01", "a"}, options, notes)) {
      require(values.size() >= 4 && values.size() % 2 == 0);
      require(std::all_of(values.begin(), values.end(), [](double x) { return std::isfinite(x); }));
    }
  } else if (reader == 10) {
    std::vector<std::string> named;
    const auto outlines =
        read_outlines(read_text_file(first.path(), options), named, {}, options, notes);
    require(touching(outlines).nodes() == std::ssize(named));
    for (const Outline& outline : simplified(outlines)) {
      require(!outline.empty() && std::abs(centroid(outline).lon) <= 360 &&
              std::abs(centroid(outline).lat) < 91);
    }
  } else if (reader == 11) {
    const MemoryFile book(
        workbook_of(bytes.substr(0, cut), bytes.substr(std::min(cut + 4, bytes.size()))));
    check_table(read_counts({{"counts", book.path()}}, notes));
  } else {
    const ConfigFile config = ConfigFile::parse(read_text(first.path()), "run.ini");
    for (const ConfigLine& line : config.lines)
      config.values(line, {"counts", OptionSpec::Kind::kPaths});
  }
}

}  // namespace
}  // namespace epiweave

extern "C" int LLVMFuzzerTestOneInput(const unsigned char* data, std::size_t size) {
  if (size < 4) return 0;
  try {
    epiweave::run_reader(data[0] % 12,
                         epiweave::options_from(data[1] + 256U * data[2] + 65536U * data[3] +
                                                16777216U * (data[0] / 12U)),
                         {reinterpret_cast<const char*>(data) + 4, size - 4});
  } catch (const epiweave::InputError&) {
    return 0;
  }
  return 0;
}
