#pragma once

#include <gmock/gmock.h>

#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <string>
#include <vector>

#include "base/csv.hpp"
#include "base/error.hpp"
#include "base/text.hpp"
#include "input/counts.hpp"

namespace epiweave {

inline std::string case_file(const std::string& name) {
  return EPIWEAVE_SOURCE_DIR "/tests/data/cases/" + name;
}

/// The folder of real data, which may not exist.
inline std::string shared_data() {
  const char* shared = std::getenv("EPIWEAVE_SHARED");
  return std::string(shared != nullptr ? shared : EPIWEAVE_SOURCE_DIR "/../shared") + "/data/";
}

/// A test with a folder of its own for the files that it reads.
class WithFiles : public testing::Test {
 protected:
  WithFiles() {
    folder_ = std::filesystem::temp_directory_path() / "epiweave-input-XXXXXX";
    if (mkdtemp(folder_.data()) == nullptr) throw std::runtime_error("no temporary folder");
  }
  ~WithFiles() override { std::filesystem::remove_all(folder_); }

  std::string write(std::string_view bytes, const std::string& name = "table.csv") const {
    std::string path = folder_ + "/" + name;
    std::ofstream(path, std::ios::binary) << bytes;
    return path;
  }

  /// What `read` returns, or else its error.
  template <class Read>
  std::string outcome(Read read) {
    notes_.clear();
    try {
      return read();
    } catch (const InputError& error) {
      return std::string("error: ") + error.what();
    }
  }

  /// The counts on one line, as in "a,b|1:3,4|2:5,NA", or the error.
  std::string counts(std::string_view bytes, const Options& options = {}) {
    return counts_in({write(bytes)}, options);
  }
  std::string counts_in(const std::vector<std::string>& paths, Options options = {}) {
    options.set("counts", Options::Entry{paths, "", true});
    return outcome([&] {
      const CountTable table = read_counts(options, notes_);
      period_ = table.period;
      std::string text = join(table.units, ",");
      for (std::size_t cell = 0; cell < table.counts.size(); ++cell) {
        const std::size_t units = table.units.size();
        text += cell % units == 0 ? "|" + table.times[cell / units] + ":" : ",";
        text += csv_number(table.counts[cell]);
      }
      return text;
    });
  }

  std::string notes() const { return join(notes_, "\n"); }
  std::string warnings() const {
    std::vector<std::string> some = notes_;
    std::erase_if(some, [](const std::string& note) { return !note.starts_with("warning: "); });
    return join(some, "\n");
  }

  std::vector<std::string> notes_;
  double period_ = 0;

 private:
  std::string folder_;
};

/// Matches the outcome of a refusal whose message has each of `parts`.
template <class... Parts>
testing::Matcher<std::string> refused(const Parts&... parts) {
  return testing::AllOfArray(std::vector<testing::Matcher<std::string>>{
      testing::StartsWith("error: "), testing::HasSubstr(parts)...});
}

inline std::string to_utf16(std::u16string_view text, bool big_endian = false) {
  std::string bytes;
  for (const char16_t unit : text) {
    bytes += static_cast<char>(big_endian ? unit >> 8 : unit & 0xFF);
    bytes += static_cast<char>(big_endian ? unit & 0xFF : unit >> 8);
  }
  return bytes;
}

}  // namespace epiweave
