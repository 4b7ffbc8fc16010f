#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

namespace epiweave {

/// Finds the unit that a label means: by id, by name, by id without leading zeros, and last by
/// spelling apart from case, accents and punctuation. SurvStat's "SK Kiel" is its "City of Kiel".
class UnitIndex {
 public:
  explicit UnitIndex(const std::vector<std::string>& ids,
                     const std::vector<std::string>& names = {});

  /// Nothing if no unit fits, or if several fit equally well.
  std::optional<std::size_t> find(std::string_view label) const;
  /// Why `find` found nothing, for a message. `source` is where the units come from.
  std::string explain(std::string_view label, std::string_view source) const;

 private:
  std::optional<std::size_t> look_up(std::string_view label) const;

  std::array<std::unordered_map<std::string, std::size_t>, 4> tiers_;
};

/// Numbers the distinct labels of a column in order of appearance.
class LabelSet {
 public:
  std::size_t add(std::string_view label);
  const std::vector<std::string>& labels() const { return labels_; }

 private:
  std::uint32_t& slot_for(std::string_view label);

  // Open addressing: with std::unordered_map, cache misses took most of the time to read a large
  // edge list. A slot holds a label's number plus 1, or 0.
  std::vector<std::uint32_t> slots_ = std::vector<std::uint32_t>(16);
  std::vector<std::string> labels_;
};

/// Names two labels that differ only in a way that UnitIndex overlooks, if there are such.
std::optional<std::string> find_lookalikes(const std::vector<std::string>& labels);
void warn_of_lookalikes(const std::vector<std::string>& labels, const std::string& file,
                        std::vector<std::string>& notes);

/// Orders runs of digits by value: u2 before u10.
bool natural_less(std::string_view a, std::string_view b);

}  // namespace epiweave
