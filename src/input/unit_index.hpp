#pragma once

#include <array>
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

/// Numbers the distinct labels of a column in order of appearance. They must outlive it.
class LabelSet {
 public:
  std::size_t add(std::string_view label) {
    const auto [entry, added] = numbers_.try_emplace(label, labels_.size());
    if (added) labels_.emplace_back(label);
    return entry->second;
  }
  const std::vector<std::string>& labels() const { return labels_; }

 private:
  std::unordered_map<std::string_view, std::size_t> numbers_;
  std::vector<std::string> labels_;
};

/// Names two labels that differ only in a way that UnitIndex overlooks, if there are such.
std::optional<std::string> find_lookalikes(const std::vector<std::string>& labels);
void warn_of_lookalikes(const std::vector<std::string>& labels, const std::string& file,
                        std::vector<std::string>& notes);

/// Orders runs of digits by value: u2 before u10.
bool natural_less(std::string_view a, std::string_view b);

}  // namespace epiweave
