// Exports of SurvStat@RKI 2.0. An empty cell is 0, and a week may come without its year.

#include <algorithm>
#include <filesystem>
#include <set>

#include "base/error.hpp"
#include "base/text.hpp"
#include "input/counts/count_sheet.hpp"
#include "input/numbers.hpp"
#include "input/time_spelling.hpp"

namespace epiweave {
namespace {

/// The one year that the file's name holds, or else that is its folder's whole name.
std::optional<int> year_in_path(const std::filesystem::path& path) {
  const auto is_year = [](const std::string& digits) {
    return digits.size() == 4 && is_digits(digits) && digits >= "1990" && digits < "2100";
  };
  std::string name = path.stem().string();
  std::replace_if(
      name.begin(), name.end(), [](char c) { return !is_digit(c); }, ' ');
  const std::vector<std::string> runs = split(name, ' ');
  std::set<int> years;
  for (std::size_t k = 0; k < runs.size(); ++k) {
    // A whole date is more likely the day of the download.
    const bool in_date =
        (k + 2 < runs.size() && runs[k + 1].size() == 2 && runs[k + 2].size() == 2) ||
        (k >= 2 && runs[k - 1].size() == 2 && runs[k - 2].size() == 2);
    if (is_year(runs[k]) && !in_date) years.insert(std::stoi(runs[k]));
  }
  const std::string folder = path.parent_path().filename().string();
  if (years.empty() && is_year(folder)) return std::stoi(folder);
  return years.size() == 1 ? std::optional(*years.begin()) : std::nullopt;
}

bool is_total_or_unknown(std::string_view label) {
  const std::optional<Role> role = role_of(label);
  return role == Role::kTotal || role == Role::kUnknown;
}

/// An export with times down and units across, whichever way the file has them.
struct SurvStatView {
  const Table& table;
  bool times_in_rows;
  std::vector<std::size_t> kept{};  ///< Positions along the other axis.

  std::size_t times() const { return times_in_rows ? table.rows() : table.columns() - 1; }
  std::size_t units() const { return kept.size(); }
  std::string label(bool in_rows, std::size_t k) const {
    return in_rows ? std::string(table.text(k, 0)) : table.header()[k + 1];
  }
  std::string time(std::size_t k) const { return label(times_in_rows, k); }
  std::string unit(std::size_t k) const { return label(!times_in_rows, kept[k]); }
  std::pair<std::size_t, std::size_t> cell(std::size_t time, std::size_t unit) const {
    return times_in_rows ? std::pair(time, kept[unit] + 1) : std::pair(kept[unit], time + 1);
  }
  [[noreturn]] void reject_time(std::size_t k, const std::string& cause) const {
    if (times_in_rows) table.reject(k, 0, cause);
    table.reject_header(cause);
  }
};

/// Applies --where and --drop-units to the axis that is not the time.
void choose_units(SurvStatView& view, const std::string& axis, CountReading& reading) {
  const Table& table = view.table;
  std::vector<std::string> labels(view.times_in_rows ? table.columns() - 1 : table.rows());
  for (std::size_t k = 0; k < labels.size(); ++k) labels[k] = view.label(!view.times_in_rows, k);
  std::vector<bool> pass(labels.size(), true);
  for (const Condition& condition : read_conditions(reading.options)) {
    if (fold(condition.column) != fold(axis)) {
      reading.options.reject("where", fmt::format("the SurvStat export {} has only {} to choose by",
                                                  table.file(), cite(axis)));
    }
    pass = condition.passes(labels, table.file(), reading.options);
  }
  const std::vector<bool> dropped = reading.filter.dropped({labels});
  for (std::size_t k = 0; k < labels.size(); ++k) {
    if (pass[k] && !dropped[k]) view.kept.push_back(k);
  }
  if (view.kept.empty()) fail_input("{}: --where and --drop-units leave no unit", table.file());
  if (view.units() > 1 && !reading.options.has("where") &&
      has_word(axis, "krankheit,erreger,meldekategorie,disease,pathogen")) {
    reading.notes.push_back(
        fmt::format("warning: {}: each {} is read as a unit, as if it were a place. Choose one, as "
                    "in --where {}",
                    table.file(), cite(axis),
                    shell_word(axis + "=" + view.unit(is_total_or_unknown(view.unit(0)) ? 1 : 0))));
  }
}

}  // namespace

CountSheet SheetReader::read_survstat(std::optional<int> year) {
  if (empty_cell_ && *empty_cell_ != 0) {
    warn("--empty-cells has no effect: an empty cell of a SurvStat export is 0");
  }
  empty_cell_ = 0;
  const std::optional<Role> down = role_of(table_.survstat_axes()[0]);
  const std::optional<Role> across = role_of(table_.survstat_axes()[1]);
  const auto is_period = [](std::optional<Role> role) {
    return role == Role::kWeek || role == Role::kMonth;
  };
  if (is_period(down) == is_period(across) || table_.columns() < 2) {
    fail_input(
        "{}: this SurvStat export has {} against {}. Export the week of notification "
        "(Meldewoche) against districts, states or years",
        table_.file(), cite(table_.survstat_axes()[0]), cite(table_.survstat_axes()[1]));
  }
  SurvStatView view{table_, is_period(down)};
  choose_units(view, table_.survstat_axes()[view.times_in_rows ? 1 : 0], reading_);
  const std::optional<Role> period = view.times_in_rows ? down : across;
  // Weeks against years make one series, of which each "unit" is a stretch.
  const bool by_year = down == Role::kYear || across == Role::kYear;

  const auto year_of_file = [&] {
    use("year");
    if (year) return *year;
    year = year_in_path(table_.file());
    if (!year) {
      fail_input(
          "{}: a SurvStat export does not say which year it holds. Put the year in the "
          "file's name, or use --year",
          table_.file());
    }
    note(fmt::format("took the year {} from the file's name", *year));
    return *year;
  };

  std::vector<std::string> texts;
  std::vector<std::size_t> origins;
  std::vector<double> counts;
  const auto add_time = [&](std::size_t time, std::size_t first_unit, std::size_t units) {
    std::vector<double> row;
    for (std::size_t unit = first_unit; unit < first_unit + units; ++unit) {
      const auto [table_row, table_column] = view.cell(time, unit);
      row.push_back(count_at(table_row, table_column));
    }
    std::string text = view.time(time);
    if (!is_calendar_time(text) && (text.size() < 6 || period == Role::kMonth)) {
      const std::string its_year = by_year ? view.unit(first_unit) : std::to_string(year_of_file());
      // With empty rows shown, every year has a week 53.
      const auto number =
          static_cast<int>(std::clamp<std::int64_t>(parse_integer(its_year).value_or(0), 0, 9999));
      if (text == "53" && !iso_week_number(number, 53) &&
          std::all_of(row.begin(), row.end(), [](double count) { return count == 0; })) {
        return;
      }
      text.insert(0, its_year + '-');
    }
    texts.push_back(std::move(text));
    origins.push_back(time);
    counts.insert(counts.end(), row.begin(), row.end());
  };
  for (std::size_t time = 0; time < view.times(); ++time) {
    if (is_total_or_unknown(view.time(time))) {
      note(fmt::format("set aside the time {}", cite(view.time(time))));
    } else if (!by_year) {
      add_time(time, 0, view.units());
    } else {
      for (std::size_t unit = 0; unit < view.units(); ++unit) {
        if (!is_total_or_unknown(view.unit(unit))) add_time(time, unit, 1);
      }
    }
  }
  if (texts.empty()) table_.reject_header("there are no counts below the header");

  Times times = parse_times(texts, period, options_, [&](std::size_t k, const std::string& cause) {
    view.reject_time(origins[k], cause);
  });
  if (const auto repeat = find_repeat(times)) {
    view.reject_time(origins[repeat->second],
                     fmt::format("the time {} is repeated", cite(texts[repeat->second])));
  }
  std::vector<std::string> labels;
  for (std::size_t unit = 0; unit < (by_year ? 1 : view.units()); ++unit) {
    labels.push_back(by_year ? "cases" : view.unit(unit));
    if (labels.back().empty()) table_.reject_header("a district has no name");
  }
  CountSheet sheet = blank_sheet("survstat", std::move(times), std::move(labels));
  sheet.counts = std::move(counts);
  sheet.omits_places = options_.has("where");
  return sheet;
}

}  // namespace epiweave
