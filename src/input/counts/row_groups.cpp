#include "input/counts/row_groups.hpp"

#include <algorithm>
#include <numeric>

#include "input/unit_index.hpp"

namespace epiweave {

bool RowGroups::repeats() const {
  std::vector<bool> seen(size);
  for (const std::size_t own : group) {
    if (seen[own]) return true;
    seen[own] = true;
  }
  return false;
}

bool RowGroups::split_by(const Table& table, std::size_t column) const {
  const std::vector<std::size_t> first = first_rows();
  for (std::size_t k = 0; k < rows.size(); ++k) {
    if (table.text(rows[k], column) != table.text(first[group[k]], column)) return true;
  }
  return false;
}

std::vector<std::size_t> RowGroups::first_rows() const {
  std::vector<std::size_t> first(size);
  for (std::size_t k = rows.size(); k-- > 0;) first[group[k]] = rows[k];
  return first;
}

const std::string& RowGroups::commonest() const {
  std::vector<std::size_t> members(size);
  for (const std::size_t own : group) ++members[own];
  return labels[std::ranges::max_element(members) - members.begin()];
}

RowGroups RowGroups::where(const Table& table, std::size_t column, std::string_view value) const {
  RowGroups part{{}, {}, size};
  for (std::size_t k = 0; k < rows.size(); ++k) {
    if (table.text(rows[k], column) != value) continue;
    part.rows.push_back(rows[k]);
    part.group.push_back(group[k]);
  }
  return part;
}

RowGroups group_rows(const Table& table, const std::vector<std::size_t>& rows,
                     const std::vector<std::size_t>& columns) {
  RowGroups groups{rows, {}, 0};
  groups.group.reserve(rows.size());
  LabelSet seen;
  std::string label;
  for (const std::size_t row : rows) {
    label.clear();
    for (const std::size_t column : columns) {
      const std::string_view text = table.text(row, column);
      if (!label.empty() && !text.empty()) label += ", ";
      label += text;
    }
    groups.group.push_back(seen.add(label));
  }
  groups.labels = seen.labels();
  groups.size = groups.labels.size();
  return groups;
}

std::vector<std::size_t> every_row(const Table& table) {
  std::vector<std::size_t> rows(table.rows());
  std::iota(rows.begin(), rows.end(), 0);
  return rows;
}

}  // namespace epiweave
