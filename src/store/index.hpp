#pragma once

#include "store/hdf5.hpp"
#include "store/result.hpp"

namespace epiweave {

// The sets of the draws, in Layout::set_group.
inline constexpr const char* kSetStart = "sample_start";
inline constexpr const char* kSetSize = "sample_size";
inline constexpr const char* kSetGaps = "sample_gaps";

/// All that the reader needs but the numbers, in one checksummed dataset. The attributes, labels
/// and dimension scales repeat it for other programs. Any change to it is a new format version.
struct Index {
  Provenance provenance;
  Tree data;  ///< An outline, like `derived`.
  Tree derived{};
  FitRecord record{};
  Layout layout{};
  std::size_t chains = 0;
  std::size_t draws = 0;

  void archive(Archive& archive);
};

/// Also writes the root attributes.
void write_index(hid_t file, Index index);
/// Adds the outline of Model::derive's groups to the index that a fit's file has.
void index_derived(hid_t file, Tree outline);
Index read_index(hid_t file, const std::string& path);

}  // namespace epiweave
