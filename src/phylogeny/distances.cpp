#include "phylogeny/distances.hpp"

#include <tbb/parallel_for.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <bit>
#include <cmath>

#include "base/error.hpp"
#include "graph/graph.hpp"

namespace epiweave {
namespace {

/// 64 sites, a bit for each. A base is its two code bits, and a gap has neither.
struct SiteWord {
  std::uint64_t low = 0, high = 0, gap = 0, known = 0;
};
using PackedSequence = std::vector<SiteWord>;

PackedSequence pack_sequence(std::string_view bases, bool count_gaps) {
  PackedSequence words((bases.size() + 63) / 64);
  for (std::size_t site = 0; site < bases.size(); ++site) {
    const char base = bases[site];
    const auto bit = [site](bool set) { return static_cast<std::uint64_t>(set) << site % 64; };
    SiteWord& word = words[site / 64];
    word.low |= bit(base == 'C' || base == 'T');
    word.high |= bit(base == 'G' || base == 'T');
    word.gap |= bit(base == '-');
    word.known |= bit(base != 'N' && (count_gaps || base != '-'));
  }
  return words;
}

/// NaN if no site can be compared.
double hamming_distance(const PackedSequence& a, const PackedSequence& b, bool per_site) {
  std::int64_t differences = 0, compared = 0;
  for (std::size_t k = 0; k < a.size(); ++k) {
    const std::uint64_t sites = a[k].known & b[k].known & ~(a[k].gap & b[k].gap);
    const std::uint64_t differ =
        sites & ((a[k].low ^ b[k].low) | (a[k].high ^ b[k].high) | (a[k].gap ^ b[k].gap));
    // Without an instruction for it, counting bits is slow, and most words agree throughout.
    compared += ~sites == 0 ? 64 : std::popcount(sites);
    if (differ != 0) differences += std::popcount(differ);
  }
  if (compared == 0) return NAN;
  return static_cast<double>(differences) / static_cast<double>(per_site ? compared : 1);
}

void require_within_limits(const std::vector<std::string>& bases, bool align) {
  if (bases.size() > sequence_limits::kSequences) {
    fail_input("there are {} sequences, and the limit is {}", bases.size(),
               sequence_limits::kSequences);
  }
  std::size_t longest = 0;
  for (const std::string& sequence : bases) longest = std::max(longest, sequence.size());
  const double work = static_cast<double>(pair_count(bases.size())) * static_cast<double>(longest);
  const double limit = align ? sequence_limits::kSitesToAlign : sequence_limits::kSiteComparisons;
  if (work > limit) {
    fail_input("pairs times bases is {:.3g} for {} sequences of {} bases, and the limit is {:g}{}",
               work, bases.size(), longest, limit,
               align ? " for sequences that are not aligned. Align them first, as with MAFFT" : "");
  }
}

}  // namespace

Alignment align_sequences(const std::vector<std::string>& names,
                          const std::vector<std::string>& bases, int a, int b) {
  std::array<std::string, 2> plain{bases[a], bases[b]};
  for (std::string& sequence : plain) std::erase(sequence, '-');
  std::optional<Alignment> found = align_pair(plain[0], plain[1], sequence_limits::kEditsOfPair);
  if (!found) {
    fail_input("'{}' and '{}' differ by more than {} edits, the limit for aligning a pair",
               names[a], names[b], sequence_limits::kEditsOfPair);
  }
  return std::move(*found);
}

std::vector<double> sequence_distances(const std::vector<std::string>& names,
                                       const std::vector<std::string>& bases,
                                       const DistanceSettings& settings) {
  require_within_limits(bases, settings.align);
  std::vector<PackedSequence> packed;
  for (std::size_t k = 0; k < bases.size() && !settings.align; ++k) {
    if (bases[k].size() != bases[0].size()) {
      fail_input("'{}' has {} sites and '{}' has {}, so they are not aligned", names[0],
                 bases[0].size(), names[k], bases[k].size());
    }
    packed.push_back(pack_sequence(bases[k], settings.count_gaps));
  }
  std::atomic<std::int64_t> squared_edits = 0;
  const auto distance = [&](int a, int b) {
    if (!settings.align) return hamming_distance(packed[a], packed[b], settings.per_site);
    const Alignment pair = align_sequences(names, bases, a, b);
    if (static_cast<double>(squared_edits += std::int64_t{pair.edits} * pair.edits) >
        sequence_limits::kSquaredEdits) {
      fail_input(
          "the sequences differ too much to align each pair: their squared edits sum past the "
          "limit of {:g}. Align them first, as with MAFFT",
          sequence_limits::kSquaredEdits);
    }
    return hamming_distance(pack_sequence(pair.first, settings.count_gaps),
                            pack_sequence(pair.second, settings.count_gaps), settings.per_site);
  };
  std::vector<double> distances(pair_count(bases.size()));
  tbb::parallel_for(1, static_cast<int>(bases.size()), [&](int b) {
    for (int a = 0; a < b; ++a) distances[pair_index(a, b)] = distance(a, b);
  });
  const auto undefined = std::ranges::find_if(distances, [](double d) { return std::isnan(d); });
  if (undefined != distances.end()) {
    const Edge pair = pair_at(undefined - distances.begin());
    fail_input("'{}' and '{}' have no site at which both are known", names[pair.from],
               names[pair.to]);
  }
  return distances;
}

std::vector<DistrictDistance> district_distances(const std::vector<double>& distances,
                                                 const std::vector<int>& district_of,
                                                 std::size_t districts) {
  std::vector<DistrictDistance> pairs(pair_count(districts), {0, HUGE_VAL, 0});
  for (int b = 1; b < std::ssize(district_of); ++b) {
    for (int a = 0; a < b; ++a) {
      if (district_of[a] < 0 || district_of[b] < 0 || district_of[a] == district_of[b]) continue;
      DistrictDistance& pair = pairs[pair_index(district_of[a], district_of[b])];
      pair.mean += distances[pair_index(a, b)];
      pair.least = std::min(pair.least, distances[pair_index(a, b)]);
      ++pair.sample_pairs;
    }
  }
  double means = 0, leasts = 0, sampled = 0;
  for (DistrictDistance& pair : pairs) {
    if (pair.sample_pairs == 0) continue;
    means += pair.mean /= pair.sample_pairs;
    leasts += pair.least;
    ++sampled;
  }
  if (sampled == 0) fail_input("fewer than two districts have a sequence");
  for (DistrictDistance& pair : pairs) {
    if (pair.sample_pairs == 0) pair = {means / sampled, leasts / sampled, 0};
  }
  return pairs;
}

}  // namespace epiweave
