#include "input/fasta.hpp"

#include <algorithm>
#include <array>
#include <map>
#include <set>

#include "base/error.hpp"
#include "base/text.hpp"
#include "input/encoding.hpp"
#include "input/table.hpp"
#include "input/unit_column.hpp"

namespace epiweave {
namespace {

/// What each byte stands for: a base, a space to skip, or 0 if it may not occur.
constexpr std::array<char, 256> kBaseOfByte = [] {
  constexpr std::string_view kWritten = "ACGTUacgtuNRYSWKMBDHVXnryswkmbdhvx?- \t";
  constexpr std::string_view kMeant = "ACGTTACGTTNNNNNNNNNNNNNNNNNNNNNNNNN-  ";
  static_assert(kWritten.size() == kMeant.size());
  std::array<char, 256> bases{};
  for (std::size_t k = 0; k < kWritten.size(); ++k) {
    bases[static_cast<unsigned char>(kWritten[k])] = kMeant[k];
  }
  return bases;
}();

void append_bases(std::string_view line, std::string& bases, const std::string& path,
                  std::size_t number) {
  for (std::size_t k = 0; k < line.size(); ++k) {
    const char base = kBaseOfByte[static_cast<unsigned char>(line[k])];
    if (base == 0) {
      fail_input("{}, line {}, column {}: {} does not start with a nucleotide code or a gap (-)",
                 path, number, k + 1, cite(line.substr(k)));
    }
    if (base != ' ') bases += base;
  }
}

void shorten_to_first_words(Sequences& read, const std::string& path,
                            std::vector<std::string>& notes) {
  std::vector<std::string> words = read.names;
  for (std::string& word : words) word.resize(std::min(word.size(), word.find_first_of(" \t")));
  if (std::set(words.begin(), words.end()).size() == words.size()) {
    read.names = std::move(words);
  } else {
    notes.push_back(path + ": some headers share their first word, so whole headers are the names");
  }
}

/// The columns of the sample and the district: by their headings, or the only two.
std::pair<std::size_t, std::size_t> sample_columns(const Table& table) {
  std::optional<std::size_t> sample;
  for (const char* name : {"sample", "sequence", "strain", "accession", "id", "name"}) {
    if (!sample) sample = table.find(name);
  }
  const std::vector<std::size_t> places = table.find_all(Role::kPlace);
  std::optional<std::size_t> district = table.find("district");
  if (!district && places.size() == 1) district = places[0];
  if (sample && district) return {*sample, *district};
  if (table.columns() != 2) table.reject_header("it needs the columns sample and district");
  return district == 0 || sample == 1 ? std::pair(1, 0) : std::pair(0, 1);
}

}  // namespace

Sequences read_fasta(const std::string& path, std::vector<std::string>& notes) {
  const std::string text = decode_text(read_bytes(path), path);
  Sequences read;
  std::map<std::string, std::size_t> line_of;
  std::size_t number = 0;
  for (std::size_t start = 0, end = 0; start < text.size(); start = end + 1) {
    end = std::min(text.find('\n', start), text.size());
    const std::string_view line = std::string_view(text).substr(start, end - start);
    ++number;
    if (trim(line).empty() || line[0] == ';') continue;
    if (line[0] != '>') {
      if (read.names.empty()) {
        fail_input("{}, line {}: a FASTA file starts with a header, such as >sample1", path,
                   number);
      }
      append_bases(line, read.bases.back(), path, number);
      continue;
    }
    const std::string& name = read.names.emplace_back(trim(line.substr(1)));
    if (name.empty()) fail_input("{}, line {}: the header has no name", path, number);
    if (const auto [first, added] = line_of.emplace(name, number); !added) {
      fail_input("{}, line {}: the name {} is repeated from line {}", path, number, cite(name),
                 first->second);
    }
    read.bases.emplace_back();
  }
  if (read.names.empty()) fail_input("{}: there are no sequences", path);
  for (std::size_t k = 0; k < read.names.size(); ++k) {
    if (read.bases[k].find_first_not_of("N-") == std::string::npos) {
      fail_input("{}, line {}: {} has no known base", path, line_of[read.names[k]],
                 cite(read.names[k]));
    }
  }
  shorten_to_first_words(read, path, notes);
  return read;
}

SampleDistricts read_sample_districts(const std::string& path,
                                      const std::vector<std::string>& samples,
                                      const Options& options, std::vector<std::string>& notes) {
  std::map<std::string_view, std::size_t> sample_of;
  for (std::size_t k = 0; k < samples.size(); ++k) sample_of[samples[k]] = k;
  Table table = read_table(path, options, notes);
  if (table.has_row_names() && table.columns() == 1) table.restore_row_names();
  if (sample_of.contains(table.header()[0])) table.demote_header();
  const auto [sample_column, district_column] = sample_columns(table);
  std::vector<std::size_t> rows;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    if (sample_of.contains(table.text(row, sample_column)) && !table.missing(row, district_column))
      rows.push_back(row);
  }
  UnitColumn units = read_unit_column(table, district_column, rows, options, notes);
  std::vector<int> of_sample(samples.size(), -1);
  for (std::size_t k = 0; k < rows.size(); ++k) {
    const std::string_view sample = table.text(rows[k], sample_column);
    int& district = of_sample[sample_of[sample]];
    if (district >= 0 && district != static_cast<int>(units.of_row[k])) {
      table.reject(rows[k], district_column, cite(sample) + " already has another district");
    }
    district = static_cast<int>(units.of_row[k]);
  }
  if (const auto first = std::ranges::find(of_sample, -1); first != of_sample.end()) {
    notes.push_back(fmt::format("{}: no district for {}, such as {}", path,
                                how_many(std::ranges::count(of_sample, -1), "sequence"),
                                cite(samples[first - of_sample.begin()])));
  }
  return {std::move(units.ids), std::move(of_sample)};
}

}  // namespace epiweave
