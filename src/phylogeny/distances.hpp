#pragma once

// Distances between sequences of A, C, G, T, N and '-' (Mohler, 6.1 and 6.2).

#include <string>
#include <vector>

#include "phylogeny/alignment.hpp"

namespace epiweave {

/// Past these, input is refused. docs/sequences.md states them.
namespace sequence_limits {
constexpr std::size_t kSequences = 5000;
constexpr double kSiteComparisons = 4e11;  ///< Pairs times the longest sequence.
constexpr double kSitesToAlign = 2e9;      ///< The same, where pairs are aligned first.
constexpr int kEditsOfPair = 5000;
constexpr double kSquaredEdits = 5e9;  ///< Summed over the pairs.
}  // namespace sequence_limits

struct DistanceSettings {
  bool align = false;      ///< Each pair anew. Without it, all sequences must be equally long.
  bool count_gaps = true;  ///< A gap against a base is a difference, or else is skipped like N.
  bool per_site = false;   ///< Divide by the number of sites that the pair could compare.
};

/// Hamming distances in the order of pair_index. `names` serve the InputErrors.
std::vector<double> sequence_distances(const std::vector<std::string>& names,
                                       const std::vector<std::string>& bases,
                                       const DistanceSettings& settings);

/// Sequences `a` and `b`, aligned without the gaps that they had.
Alignment align_sequences(const std::vector<std::string>& names,
                          const std::vector<std::string>& bases, int a, int b);

/// Over the pairs of samples with one from each of two districts.
struct DistrictDistance {
  double mean = 0, least = 0;
  double sample_pairs = 0;
};

/// In the order of pair_index. `district_of` is -1 for a sample without a district. Two districts
/// that lack a pair of samples get the averages of those that have one, which favours no edge.
std::vector<DistrictDistance> district_distances(const std::vector<double>& distances,
                                                 const std::vector<int>& district_of,
                                                 std::size_t districts);

}  // namespace epiweave
