#include <rapidcheck.h>

#include <algorithm>
#include <random>
#include <set>
#include <sstream>

#include "input/calendar.hpp"
#include "input/edges.hpp"
#include "input/files.hpp"
#include "input/holidays.hpp"
#include "input/records.hpp"
#include "input/times.hpp"

namespace epiweave {
namespace {

using Properties = WithFiles;

int below(int end) {
  return *rc::gen::resize(rc::kNominalSize, rc::gen::inRange(0, end));
}

TEST_F(Properties, DirectedWeightsAreTheSameFromAListAndAMatrix) {
  EXPECT_TRUE(rc::check([&] {
    const std::vector<std::string> ids{"a", "b", "c"};
    std::vector<double> weights(9);
    std::string list = "from,to,flow\n", matrix = ",a,b,c";
    for (std::size_t k = 0; k < 9; ++k) {
      const double weight = below(3) * 0.25 + (k == 1 ? 2 : 0);
      weights[k] = k % 4 == 0 ? 0 : weight;
      if (weight > 0) list += fmt::format("{},{},{}\n", ids[k / 3], ids[k % 3], weight);
      matrix +=
          k % 3 == 0 ? fmt::format("\n{},{}", ids[k / 3], weight) : fmt::format(",{}", weight);
    }
    for (const std::string& text : {list, matrix})
      RC_ASSERT(read_directed_weights(write(text), ids, {}, notes_) == weights);
  }));
}

TEST_F(Properties, HolidaysComeBackInOrderAndOnceWithOrWithoutAHeader) {
  EXPECT_TRUE(rc::check([&] {
    const bool headed = below(2) == 0;
    std::set<std::string> days;
    std::string text = headed ? "date,name\n" : "";
    for (int k = below(6); k >= 0; --k) {
      text += *days.insert(time_label(TimeKind::kDay, 18000 + 9 * below(40))).first;
      text += headed ? ",a feast\n" : "\n";
    }
    RC_ASSERT(read_holidays(write(text), {"2019-W20"}, {}, notes_) ==
              std::vector(days.begin(), days.end()));
  }));
}

TEST_F(Properties, WhatOurWriterWritesIsReadBack) {
  EXPECT_TRUE(rc::check([] {
    const std::vector<std::string> pieces{"a", "ü", ",", ";",   "\"",  "=",
                                          "-", "@", "1", "b c", "d\ne"};
    std::vector<std::vector<std::string>> rows(1 + below(4),
                                               std::vector<std::string>(1 + below(4)));
    std::ostringstream text;
    for (auto& row : rows) {
      for (std::string& cell : row) {
        for (int k = below(4); k >= 0; --k) cell += pieces[below(static_cast<int>(pieces.size()))];
      }
      write_csv_row(text, row);
    }
    const Records records(text.str(), ',', "");
    RC_ASSERT(records.size() == rows.size());
    for (std::size_t row = 0; row < rows.size(); ++row) {
      RC_ASSERT(records.width(row) == rows[row].size());
      for (std::size_t k = 0; k < rows[row].size(); ++k) {
        RC_ASSERT(std::string(records.cell(row, k)) == rows[row][k]);
      }
    }
  }));
}

TEST_F(Properties, ALabelIsReadBackAsItsTime) {
  EXPECT_TRUE(rc::check([] {
    const auto kind = static_cast<TimeKind>(below(4));
    const std::int64_t time = below(4000) - 2000;
    const Times read = parse_times({time_label(kind, time)}, std::nullopt, {},
                                   [](std::size_t, const std::string& cause) { RC_FAIL(cause); });
    RC_ASSERT(read.kind == kind && read.values[0] == time);
  }));
}

TEST_F(Properties, LayoutSeparatorTitleAndOrderChangeNothing) {
  EXPECT_TRUE(rc::check([&] {
    const auto kind = static_cast<TimeKind>(below(4));
    const int first = below(900);
    const int times = 2 + below(60);
    const int units = 1 + below(5);
    const bool is_long = below(2) == 1;
    const std::string separator(1, ",;\t"[below(3)]);
    const std::string fraction = below(2) == 0 ? "" : separator == "," ? ".0" : ",0";
    const std::string line_end = below(2) == 0 ? "\n" : "\r\n";

    std::vector<std::string> ids(units);
    for (int unit = 0; unit < units; ++unit) ids[unit] = fmt::format("0{}", 1001 + unit);
    std::string expected = join(ids, ",");
    std::vector<std::string> lines;
    for (int time = first; time < first + times; ++time) {
      const std::string label = time_label(kind, time);
      if (!is_long) lines.push_back(label);
      for (int unit = 0; unit < units; ++unit) {
        const std::string count = std::to_string(below(2000));
        expected += unit == 0 ? fmt::format("|{}:{}", label, count) : "," + count;
        if (is_long) lines.push_back(join({label, ids[unit]}, separator));
        lines.back().append(separator).append(count).append(fraction);
      }
    }
    std::shuffle(lines.begin(), lines.end(), std::mt19937(below(1000)));
    lines.insert(lines.begin() + below(times), "");
    ids.insert(ids.begin(), "Time");
    lines.insert(
        lines.begin(),
        join(is_long ? std::vector<std::string>{"TIME", "Unit", "count"} : ids, separator));
    if (below(2) == 1) lines.insert(lines.begin(), "Weekly cases");
    RC_ASSERT(counts(join(lines, line_end)) == expected);
  }));
}

}  // namespace
}  // namespace epiweave
