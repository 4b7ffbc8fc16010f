#pragma once

#include <string>
#include <vector>

#include "base/options.hpp"

namespace epiweave {

struct Sequences {
  std::vector<std::string> names;  ///< Distinct.
  /// Of A, C, G, T, '-' for a gap and N for a base that is unknown or ambiguous. None is empty.
  std::vector<std::string> bases;
};

/// Reads DNA or RNA in either case. A name is the first word of its header, unless that leaves two
/// alike: then all names are whole headers.
Sequences read_fasta(const std::string& path, std::vector<std::string>& notes);

struct SampleDistricts {
  std::vector<std::string> districts;
  std::vector<int> of_sample;  ///< Positions in `districts`; -1 for a sample without one.
};

/// Reads a table of samples and their districts. With `--units`, the districts are that table's.
SampleDistricts read_sample_districts(const std::string& path,
                                      const std::vector<std::string>& samples,
                                      const Options& options, std::vector<std::string>& notes);

}  // namespace epiweave
