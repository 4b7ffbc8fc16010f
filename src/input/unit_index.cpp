#include "input/unit_index.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstdint>

#include "input/numbers.hpp"
#include "input/words.hpp"

namespace epiweave {
namespace {

constexpr std::size_t kSeveralUnits = SIZE_MAX;

std::string_view without_leading_zeros(std::string_view digits) {
  return digits.substr(std::min(digits.find_first_not_of('0'), digits.size() - 1));
}

/// Spells SurvStat's German and English forms of a district's name alike.
std::string district_key(std::string name) {
  constexpr std::pair<std::string_view, std::string_view> kPrefixes[] = {
      {"city of ", "sk "},        {"stadtkreis ", "sk "},  {"kreisfreie stadt ", "sk "},
      {"landkreis ", "lk "},      {"greater ", "region "}, {"staedteregion ", "region "},
      {"stadtregion ", "region "}};
  for (const auto& [prefix, short_form] : kPrefixes) {
    if (name.starts_with(prefix)) return name.replace(0, prefix.size(), short_form);
  }
  constexpr std::string_view kCounty = " county";
  if (name.ends_with(kCounty)) return "lk " + name.substr(0, name.size() - kCounty.size());
  return name;
}

/// What is left of a label after a spreadsheet (1001), pandas (1001.0) or R (X01001) has had it.
std::string loose_key(std::string_view label) {
  std::string_view digits = label;
  if (digits.starts_with('X') || digits.starts_with('\'')) digits.remove_prefix(1);
  if (digits.ends_with(".0") || digits.ends_with(",0")) digits.remove_suffix(2);
  if (is_digits(digits)) return std::string(without_leading_zeros(digits));
  std::string key = district_key(fold(label));
  // Without letters, punctuation is what tells -1 from 1.
  if (key.find_first_not_of("0123456789 ") == std::string::npos) return std::string(label);
  for (std::size_t k = 1; k + 1 < key.size(); ++k) {
    if (key[k] == ' ' && is_digit(key[k - 1]) && is_digit(key[k + 1])) key[k] = '-';
  }
  std::erase(key, ' ');
  return key;
}

}  // namespace

UnitIndex::UnitIndex(const std::vector<std::string>& ids, const std::vector<std::string>& names) {
  const auto add = [&](std::size_t tier, std::string key, std::size_t unit) {
    const auto [entry, added] = tiers_[tier].try_emplace(std::move(key), unit);
    if (!added) entry->second = kSeveralUnits;
  };
  for (std::size_t unit = 0; unit < ids.size(); ++unit) {
    add(0, ids[unit], unit);
    add(2, loose_key(ids[unit]), unit);
    if (names.empty()) continue;
    add(1, names[unit], unit);
    add(3, loose_key(names[unit]), unit);
  }
}

std::optional<std::size_t> UnitIndex::look_up(std::string_view label) const {
  std::string key(label);
  for (std::size_t tier = 0; tier < tiers_.size(); ++tier) {
    if (tier == 2) key = loose_key(label);
    if (const auto found = tiers_[tier].find(key); found != tiers_[tier].end()) {
      return found->second;
    }
  }
  return std::nullopt;
}

std::optional<std::size_t> UnitIndex::find(std::string_view label) const {
  const std::optional<std::size_t> unit = look_up(label);
  return unit == kSeveralUnits ? std::nullopt : unit;
}

std::string UnitIndex::explain(std::string_view label, std::string_view source) const {
  if (look_up(label)) {
    return fmt::format("{} fits more than one unit of {}; use its exact id", cite(label), source);
  }
  return fmt::format("unknown unit {}: it is not in {}", cite(label), source);
}

std::uint32_t& LabelSet::slot_for(std::string_view label) {
  for (std::size_t place = std::hash<std::string_view>()(label);; ++place) {
    std::uint32_t& slot = slots_[place & (slots_.size() - 1)];
    if (slot == 0 || labels_[slot - 1] == label) return slot;
  }
}

std::size_t LabelSet::add(std::string_view label) {
  if (2 * labels_.size() >= slots_.size()) {
    slots_.assign(2 * slots_.size(), 0);
    for (std::uint32_t k = 0; k < labels_.size(); ++k) slot_for(labels_[k]) = k + 1;
  }
  std::uint32_t& slot = slot_for(label);
  if (slot == 0) {
    labels_.emplace_back(label);
    slot = static_cast<std::uint32_t>(labels_.size());
  }
  return slot - 1;
}

std::optional<std::string> find_lookalikes(const std::vector<std::string>& labels) {
  LabelSet keys;
  for (std::size_t k = 0; k < labels.size(); ++k) {
    const std::size_t first = keys.add(loose_key(labels[k]));
    if (first == k) continue;
    return fmt::format(
        "{} and {} look alike, but are read as two units unless --units lists them as one",
        cite(labels[first]), cite(labels[k]));
  }
  return std::nullopt;
}

void warn_of_lookalikes(const std::vector<std::string>& labels, const std::string& file,
                        std::vector<std::string>& notes) {
  if (const auto alike = find_lookalikes(labels))
    notes.push_back(fmt::format("warning: {}: {}", file, *alike));
}

bool natural_less(std::string_view a, std::string_view b) {
  const auto take_piece = [](std::string_view& text) {
    std::size_t length = 1;
    while (length < text.size() && is_digit(text[0]) && is_digit(text[length])) ++length;
    const std::string_view piece = text.substr(0, length);
    text.remove_prefix(length);
    return is_digit(piece[0]) ? without_leading_zeros(piece) : piece;
  };
  std::string_view rest_a = a;
  std::string_view rest_b = b;
  while (!rest_a.empty() && !rest_b.empty()) {
    const std::string_view x = take_piece(rest_a);
    const std::string_view y = take_piece(rest_b);
    if (is_digit(x[0]) && is_digit(y[0]) && x.size() != y.size()) return x.size() < y.size();
    if (x != y) return x < y;
  }
  return rest_a.empty() && rest_b.empty() ? a < b : rest_a.empty();
}

}  // namespace epiweave
