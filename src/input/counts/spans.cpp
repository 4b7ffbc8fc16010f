#include "input/counts/spans.hpp"

#include <algorithm>
#include <array>
#include <numeric>

#include "base/error.hpp"
#include "base/text.hpp"
#include "input/counts/row_groups.hpp"
#include "input/counts/time_axis.hpp"
#include "input/time_columns.hpp"

namespace epiweave {
namespace {

/// Lengths of a row, each with the most days that it may have.
constexpr std::array<std::pair<std::string_view, std::int64_t>, 7> kSpans{{{"day", 2},
                                                                           {"week", 10},
                                                                           {"fortnight", 20},
                                                                           {"month", 45},
                                                                           {"quarter", 135},
                                                                           {"half-year", 270},
                                                                           {"year", INT64_MAX}}};

/// An option that keeps nearly all rows of length `wanted`, and no others. A running total has that
/// length too, when it starts.
std::string span_advice(const Table& table, const std::vector<std::size_t>& rows,
                        const std::vector<std::size_t>& spans, std::size_t wanted) {
  const RowGroups by_span{rows, spans, kSpans.size()};
  std::vector<std::size_t> examples;
  for (std::size_t k = 0; k < rows.size(); ++k) {
    if (spans[k] == wanted) examples.push_back(rows[k]);
  }
  // A column of words is likelier to hold the length than to fit by chance, as a year may.
  std::vector<std::size_t> columns(table.columns());
  std::iota(columns.begin(), columns.end(), 0);
  std::stable_partition(columns.begin(), columns.end(),
                        [&](std::size_t k) { return !table.mostly_numbers(k); });
  for (const std::size_t column : columns) {
    const std::string value = group_rows(table, examples, {column}).commonest();
    const RowGroups same = by_span.where(table, column, value);
    if (std::ranges::count(same.group, wanted) == std::ssize(same.group) &&
        10 * std::ssize(same.group) >= 9 * std::ranges::count(spans, wanted) &&
        same.group.size() > 1) {
      return "--where " + shell_word(fmt::format("{}={}", table.header()[column], value));
    }
  }
  return "--where, --first-time or --last-time";
}

}  // namespace

std::optional<std::size_t> other_end(const Table& table, std::size_t column) {
  const std::string own = fold(table.header()[column]);
  constexpr std::pair<std::string_view, std::string_view> kEnds[] = {
      {"start", "end"}, {"begin", "end"}, {"end", "start"}, {"end", "begin"}, {"from", "to"}};
  for (const auto& [word, opposite] : kEnds) {
    const std::size_t place = own.rfind(word);
    if (place == own.npos) continue;
    const std::string wanted = std::string(own).replace(place, word.size(), opposite);
    for (std::size_t other = 0; other < table.columns(); ++other) {
      if (fold(table.header()[other]) == wanted) return other;
    }
  }
  return std::nullopt;
}

void check_spans(const Table& table, std::size_t time, std::vector<std::size_t>& rows,
                 const Options& options, std::vector<std::string>& notes) {
  const std::optional<std::size_t> other = other_end(table, time);
  if (!other) return;
  std::vector<std::size_t> dated = rows;
  std::erase_if(dated, [&](std::size_t row) { return table.missing(row, *other); });
  if (dated.empty() || !is_calendar_time(table.text(dated[0], *other))) return;
  const Times own = read_times(table, {time}, dated, options);
  const Times ends = read_times(table, {*other}, dated, options);
  if (own.kind != TimeKind::kDay || ends.kind != TimeKind::kDay) return;

  const std::vector<bool> inside = within_given_times(own, options);
  if (std::ranges::count(inside, true) == 0) return;
  std::vector<bool> outside(table.rows());
  std::vector<std::size_t> kept, spans;
  std::array<std::size_t, kSpans.size()> frequency{};
  for (std::size_t k = 0; k < dated.size(); ++k) {
    const std::int64_t days = std::abs(ends.values[k] - own.values[k]) + 1;
    std::size_t span = 0;
    while (days > kSpans[span].second) ++span;
    outside[dated[k]] = !inside[k];
    if (!inside[k]) continue;
    kept.push_back(dated[k]);
    spans.push_back(span);
    ++frequency[span];
  }
  if (!options.flag("cumulative")) {
    if (const auto gone = std::erase_if(rows, [&](std::size_t row) { return outside[row]; })) {
      notes.push_back(fmt::format("{}: left out {} outside --first-time and --last-time",
                                  table.file(), how_many(gone, "row")));
    }
  }

  const bool summed = options.has("count-by");
  const std::string by = summed ? options.choice("count-by", {"day", "week", "month"}) : "year";
  const auto longest = static_cast<std::size_t>(
      std::ranges::find_if(kSpans, [&](const auto& span) { return span.first == by; }) -
      kSpans.begin());
  const auto usual = static_cast<std::size_t>(
      std::max_element(frequency.begin(), frequency.begin() + longest + 1) - frequency.begin());
  for (std::size_t k = 0; k < kept.size(); ++k) {
    if (summed ? spans[k] <= longest : spans[k] == usual) continue;
    table.reject(
        kept[k], time,
        fmt::format("the row spans a {}, between {} and {}, but {} a {}. {}",
                    kSpans[spans[k]].first, table.text(kept[k], time), table.text(kept[k], *other),
                    summed ? "--count-by asks for" : "most span",
                    summed ? by : std::string(kSpans[usual].first),
                    frequency[usual] == 0
                        ? "No row is that short"
                        : fmt::format("Keep the rows of a {} with {}", kSpans[usual].first,
                                      span_advice(table, kept, spans, usual))));
  }
  if (frequency[usual] < kept.size()) {
    notes.push_back(fmt::format(
        "warning: {}: rows of different lengths are added up, so a case counts twice where they "
        "overlap. Keep those of a {} with {}",
        table.file(), kSpans[usual].first, span_advice(table, kept, spans, usual)));
  }
}

}  // namespace epiweave
