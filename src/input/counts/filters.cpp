#include "input/counts/filters.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/text.hpp"
#include "input/counts/row_groups.hpp"
#include "input/encoding.hpp"

namespace epiweave {
namespace {

/// The values that are `text`, or failing that, that are so apart from case or as numbers.
std::vector<std::size_t> values_like(const std::vector<std::string>& values,
                                     const std::string& text) {
  const auto exact = std::ranges::find(values, text);
  if (exact != values.end()) return {static_cast<std::size_t>(exact - values.begin())};
  std::vector<std::size_t> alike;
  const std::optional<double> number = parse_real(text);
  for (std::size_t k = 0; k < values.size(); ++k) {
    if (lowercase(values[k]) == lowercase(text) || (number && parse_real(values[k]) == number)) {
      alike.push_back(k);
    }
  }
  return alike;
}

}  // namespace

std::vector<bool> Condition::passes(const std::vector<std::string>& values, const std::string& file,
                                    const Options& options) const {
  std::vector<bool> pass(values.size(), wanted.empty());
  const auto mark = [&](const std::string& item, bool keep) {
    for (const std::string& text :
         values_like(values, item).empty() ? split(item, ',') : std::vector{item}) {
      const std::vector<std::size_t> found = values_like(values, text);
      if (found.empty()) {
        options.reject("where", fmt::format("{} has no {} in {}, which holds {}", file, cite(text),
                                            cite(column), cite_some(values, 12)));
      }
      for (const std::size_t k : found) pass[k] = keep;
    }
  };
  for (const std::string& item : wanted) mark(item, true);
  for (const std::string& item : unwanted) mark(item, false);
  return pass;
}

std::vector<Condition> read_conditions(const Options& options) {
  std::vector<Condition> conditions;
  for (const std::string& given : options.list("where")) {
    const std::string item = compose_accents(given);
    const std::size_t equals = item.find('=');
    if (equals == item.npos || equals == 0) {
      options.reject("where", cite(item) + " is not COLUMN=VALUE or COLUMN!=VALUE");
    }
    const bool negated = item[equals - 1] == '!';
    const std::string column(trim(std::string_view(item).substr(0, equals - (negated ? 1 : 0))));
    auto same = std::ranges::find_if(conditions, [&](const Condition& condition) {
      return lowercase(condition.column) == lowercase(column);
    });
    if (same == conditions.end()) same = conditions.insert(same, Condition{column});
    std::string_view value = trim(std::string_view(item).substr(equals + 1));
    // In a config file, no shell has taken these off.
    if (value.size() > 1 && value.front() == '"' && value.back() == '"') {
      value = value.substr(1, value.size() - 2);
    }
    (negated ? same->unwanted : same->wanted).emplace_back(value);
  }
  return conditions;
}

std::vector<std::size_t> apply_conditions(Table& table, const Options& options,
                                          std::vector<std::string>& notes) {
  if (!options.has("where")) return {};
  std::vector<std::size_t> columns;
  std::vector<std::size_t> rows = every_row(table);
  for (const Condition& condition : read_conditions(options)) {
    columns.push_back(table.column(condition.column));
    const RowGroups values = group_rows(table, every_row(table), {columns.back()});
    const std::vector<bool> pass = condition.passes(values.labels, table.file(), options);
    std::erase_if(rows, [&](std::size_t row) { return !pass[values.group[row]]; });
  }
  if (rows.empty()) {
    options.reject("where", fmt::format("no row of {} meets every condition", table.file()));
  }
  notes.push_back(
      rows.size() == table.rows()
          ? fmt::format("warning: {}: --where has no effect: every row meets it", table.file())
          : fmt::format("{}: --where keeps {} of {} rows", table.file(), rows.size(),
                        table.rows()));
  table.keep_rows(rows);
  return columns;
}

UnitFilter::UnitFilter(const Options& options, const UnitTable* listed) : options_(options) {
  for (const std::string& item : options.list("drop-units")) {
    for (std::string& name : split(compose_accents(item), ',')) names_.push_back(std::move(name));
  }
  std::erase(names_, "");
  used_.resize(names_.size());
  if (listed != nullptr && !empty()) listed_.emplace(listed->ids, listed->names);
}

std::vector<bool> UnitFilter::dropped(const std::vector<std::vector<std::string>>& namings) {
  const std::vector<std::string>& labels = namings[0];
  std::vector<bool> drop(labels.size());
  if (empty()) return drop;
  examples_ = labels;
  const std::vector<UnitIndex> indexes(namings.begin(), namings.end());
  const auto find_listed = [&](std::string_view name) {
    return listed_ ? listed_->find(name) : std::nullopt;
  };
  const auto drop_named = [&](const std::string& name) {
    std::optional<std::size_t> own;
    for (std::size_t k = 0; k < indexes.size() && !own; ++k) own = indexes[k].find(name);
    if (own) drop[*own] = true;
    const std::optional<std::size_t> listed = find_listed(own ? labels[*own] : name);
    if (listed) listed_dropped_.insert(*listed);
    return own || listed;
  };
  // The longest run of parts that is one name comes first: "Korea, South".
  constexpr std::ptrdiff_t kMostParts = 4;
  for (std::ptrdiff_t first = 0, end = 0; first < std::ssize(names_); first = end) {
    for (end = std::min(first + kMostParts, std::ssize(names_)); end > first; --end) {
      if (drop_named(join({names_.begin() + first, names_.begin() + end}, ", "))) break;
    }
    std::fill(used_.begin() + first, used_.begin() + end, true);
    end = std::max(end, first + 1);
  }
  for (std::size_t k = 0; k < labels.size(); ++k) {
    const std::optional<std::size_t> listed = find_listed(labels[k]);
    if (listed && drops_listed(*listed)) drop[k] = true;
  }
  return drop;
}

void UnitFilter::check_names() const {
  for (std::size_t k = 0; k < names_.size(); ++k) {
    if (used_[k]) continue;
    options_.reject("drop-units", fmt::format("{} is not the id or name of one unit; there are {}",
                                              cite(names_[k]), cite_some(examples_)));
  }
}

}  // namespace epiweave
