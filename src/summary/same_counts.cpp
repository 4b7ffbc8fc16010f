#include <algorithm>
#include <map>

#include "base/error.hpp"
#include "summary/comparison.hpp"
#include "summary/words.hpp"

namespace epiweave {
namespace {

struct CountTable {
  explicit CountTable(const Tree& tree)
      : times(labels_of(tree, "observed_data", "time")),
        units(labels_of(tree, "observed_data", "unit")),
        counts(numbers_of(tree, "observed_data", "counts")) {}

  bool whole() const { return !counts.empty() && counts.size() == times.size() * units.size(); }

  std::vector<std::string> times, units;
  std::span<const double> counts;
};

std::string count_text(double count) {
  return std::isnan(count) ? "missing" : grouped(count);
}

/// Empty if there is none.
std::string first_difference(const CountTable& a, const CountTable& b) {
  if (a.units.size() != b.units.size()) {
    return fmt::format("the first has {} and the second {}", counted(a.units.size(), "unit"),
                       b.units.size());
  }
  if (a.times.size() != b.times.size()) {
    return fmt::format("the first has {} ({} to {}) and the second {} ({} to {})",
                       counted(a.times.size(), "row"), a.times.front(), a.times.back(),
                       b.times.size(), b.times.front(), b.times.back());
  }
  if (const auto [own, other] = std::ranges::mismatch(a.times, b.times); own != a.times.end())
    return fmt::format("the first has the time {} where the second has {}", *own, *other);
  const std::size_t units = a.units.size();
  std::map<std::string, std::size_t> column;
  for (std::size_t k = 0; k < units; ++k) column[b.units[k]] = k;
  for (std::size_t k = 0; k < units; ++k) {
    const auto found = column.find(a.units[k]);
    if (found == column.end()) return fmt::format("only the first has the unit {}", a.units[k]);
    for (std::size_t t = 0; t < a.times.size(); ++t) {
      const double own = a.counts[t * units + k], other = b.counts[t * units + found->second];
      if (own == other || (std::isnan(own) && std::isnan(other))) continue;
      return fmt::format("at time {}, the count of {} is {} in the first and {} in the second",
                         a.times[t], a.units[k], count_text(own), count_text(other));
    }
  }
  return "";
}

/// For models whose data are no table of counts.
std::string first_difference(const Tree& a, const Tree& b) {
  const auto own = a.groups.find("observed_data"), other = b.groups.find("observed_data");
  const bool same = own != a.groups.end() && other != b.groups.end() && *own == *other;
  return same ? "" : "their observed data differ";
}

}  // namespace

void require_same_counts(const std::string& path, const Tree& data, const std::string& other_path,
                         const Tree& other) {
  const CountTable a(data), b(other);
  const std::string difference =
      a.whole() && b.whole() ? first_difference(a, b) : first_difference(data, other);
  if (difference.empty()) return;
  fail_input("{} and {} are fits of different counts, and cannot be compared: {}", path, other_path,
             difference);
}

}  // namespace epiweave
