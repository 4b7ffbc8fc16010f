#include "input/calendar.hpp"
#include "input/files.hpp"

namespace epiweave {
namespace {

using testing::HasSubstr;
using Counts = WithFiles;

TEST_F(Counts, BadCountsAreNamed) {
  EXPECT_THAT(counts("t,a\n1,2\n2,-1\n"), refused("line 3", "'a'", "negative"));
  EXPECT_THAT(counts("t,a,b\n1,2,2.5\n"), refused("line 2", "'b'", "whole number"));
  EXPECT_THAT(counts("t,a,b\n1,2,1\n2,2,1\n3,<5,1\n"), refused("line 4", "'<5'"));
  EXPECT_THAT(counts("t,a,b\n1,2,1\n2,2,1\n3,1,x\n"), refused("line 4", "'x'"));
  EXPECT_THAT(counts("t,a\n1,1e12\n"), refused("limit"));
  EXPECT_THAT(counts("t,a,b\n1,2,1\n1,3,1\n"), refused("line 3", "repeated from line 2"));
  EXPECT_THAT(counts("t,unit,n\n1,a,1\n1,a,1\n"), refused("line 3", "repeated", "'a'"));
  EXPECT_THAT(counts("t,a,a\n1,2,3\n"), refused("'a' is repeated"));
}

TEST_F(Counts, GapsAreNeverTakenForZero) {
  EXPECT_EQ(counts("t,a,b\n1,NA,2\n"), "a,b|1:NA,2");
  const char* empty = "t,a,b\n1,,2\n2,1,1\n";
  EXPECT_THAT(counts(empty), refused("line 2", "'a'", "--empty-cells zero"));
  EXPECT_EQ(counts(empty, {{"empty-cells", "zero"}}), "a,b|1:0,2|2:1,1");
  EXPECT_EQ(counts(empty, {{"empty-cells", "missing"}}), "a,b|1:NA,2|2:1,1");
  const char* absent = "time,unit,count\n1,a,4\n1,b,5\n2,b,6\n";
  EXPECT_THAT(counts(absent), refused("'a' at the time 2", "--absent-rows"));
  EXPECT_EQ(counts(absent, {{"absent-rows", "zero"}}), "a,b|1:4,5|2:0,6");
  EXPECT_THAT(counts("t,unit,n\n1,Kiel,4\n2,KIEL,5\n"), refused("look alike"));
  EXPECT_THAT(counts("t,a\n1,4\n3,5\n"), refused("time 2 is skipped", "--absent-rows"));
  EXPECT_EQ(counts("t,a\n1,4\n3,5\n", {{"absent-rows", "missing"}}), "a|1:4|2:NA|3:5");
}

TEST_F(Counts, ColumnsThatMayNotBeUnitsAreAskedAbout) {
  const char* two = "t,cases,deaths\n1,9,1\n";
  EXPECT_THAT(counts(two), refused("--count-column", "--layout wide"));
  EXPECT_EQ(counts(two, {{"count-column", "deaths"}}), "deaths|1:1");
  EXPECT_EQ(counts(two, {{"layout", "wide"}}), "cases,deaths|1:9,1");
  EXPECT_EQ(counts("t,cases,remark\n1,2,late\n2,3,\n"), "cases|1:2|2:3");
  EXPECT_THAT(notes(), HasSubstr("set aside the column 'remark'"));
  EXPECT_THAT(counts("t,a,b\n1,2,-\n"), refused("'-'"));
  const char* remarks = "t,a,b,remark\n1,2,3,2 late\n";
  EXPECT_THAT(counts(remarks), refused("'remark'", "--ignore-columns"));
  EXPECT_EQ(counts(remarks, {{"ignore-columns", "Remark"}}), "a,b|1:2,3");
  EXPECT_EQ(counts("t,M,N,T,X,Y\n1,2,3,4,5,6\n"), "M,N,T,X,Y|1:2,3,4,5,6");
  EXPECT_EQ(counts("t,A,B,C,D,ID,KW,E,F,G\n1,1,2,3,4,5,6,7,8,9\n"),
            "A,B,C,D,ID,KW,E,F,G|1:1,2,3,4,5,6,7,8,9");
  EXPECT_EQ(counts("t,total\n1,2\n"), "total|1:2");
}

TEST_F(Counts, WeeksAreReadInEverySpelling) {
  for (const auto& [first, second] : {std::pair{"2009-W53", "2010-W01"},
                                      {"2009W53", "2010W1"},
                                      {"2009-KW53", "2010-KW01"},
                                      {"KW 53/2009", "KW 1/2010"},
                                      {"2009-53", "2010-01"},
                                      {"53/2009", "01/2010"},
                                      {"200953", "201001"}}) {
    EXPECT_EQ(counts(fmt::format("time,a\n{},2\n{},1\n", second, first)), "a|2009-W53:1|2010-W01:2")
        << first;
    EXPECT_DOUBLE_EQ(period_, 365.25 / 7);
  }
  EXPECT_EQ(counts(",X2009.W53,X2010.W01\na,1,2\n"), "a|2009-W53:1|2010-W01:2");
  EXPECT_EQ(counts("Jahr;KW;a\n2009,0;53;1\n2010,0;1;2\n"), "a|2009-W53:1|2010-W01:2");
  EXPECT_EQ(counts("year,week,unit,count\n2010,1,a,1\n2010,2,a,2\n"), "a|2010-W01:1|2010-W02:2");
  EXPECT_THAT(counts("year,week,a\n2009,52,1\n2010,1,2\n"), refused("2009-W53 is skipped"));
  const char* american = "year,week,a\n2014,53,1\n2015,1,2\n";
  EXPECT_THAT(counts(american), refused("2014 has no ISO week 53", "--week-system"));
  EXPECT_EQ(counts(american, {{"week-system", "mmwr"}}), "a|2014-12-28:1|2015-01-04:2");
}

TEST_F(Counts, MonthsAreReadInEverySpelling) {
  for (const auto& [first, second] : {std::pair{"2010-12", "2011-01"},
                                      {"12/2010", "1/2011"},
                                      {"12.2010", "01.2011"},
                                      {"Dec 2010", "January 2011"},
                                      {"Dez-10", "Jan-11"},
                                      {"2010M12", "2011M01"},
                                      {"2010-12-01", "2011-01-01"}}) {
    EXPECT_EQ(counts(fmt::format("time;a\n{};1\n{};2\n", first, second)), "a|2010-12:1|2011-01:2")
        << first;
    EXPECT_EQ(period_, 12);
  }
  EXPECT_EQ(counts("date,a\n2011-01-31,1\n2011-02-28,2\n"), "a|2011-01:1|2011-02:2");
  EXPECT_EQ(counts("year,month,a\n2011,März,1\n2011,April,2\n"), "a|2011-03:1|2011-04:2");
}

TEST_F(Counts, DatesAreReadInEverySpelling) {
  for (const auto& [first, second] : {std::pair{"2011-05-09", "2011-05-16"},
                                      {"2011/5/9", "2011/5/16"},
                                      {"09.05.2011", "16.05.2011"},
                                      {"9/5/11", "16/5/11"},
                                      {"5/9/2011", "5/16/2011"},
                                      {"9 May 2011", "16. Mai 2011"},
                                      {"Monday, May 9, 2011", "May 16th, 2011"},
                                      {"09-May-11", "16-May-11"},
                                      {"2011-05-09T00:00:00Z", "2011-05-16 00:00"},
                                      {"20110509", "20110516"},
                                      {"40672", "40679"}}) {
    EXPECT_EQ(counts(fmt::format("date;a\n{};1\n{};2\n", first, second)),
              "a|2011-05-09:1|2011-05-16:2")
        << first;
    EXPECT_DOUBLE_EQ(period_, 365.25 / 7);
  }
  const char* open = "date,a\n01/02/2024,1\n01/03/2024,2\n";
  EXPECT_THAT(counts(open), refused("line 2", "--date-order"));
  EXPECT_EQ(counts(open, {{"date-order", "dmy"}}), "a|2024-02:1|2024-03:2");
  EXPECT_EQ(counts(open, {{"date-order", "mdy"}}), "a|2024-01-02:1|2024-01-03:2");
  EXPECT_EQ(period_, 365.25);
  EXPECT_THAT(counts("date,a\n2023-02-29,1\n"), refused("not in the calendar"));
  EXPECT_THAT(counts("date,a\n2023-02-01,1\n2023-W06,1\n"), refused("kinds of time"));
  EXPECT_THAT(counts("date,a\n2023-02-01,1\n2023-02-08,1\n2023-02-15,1\n2023-02-23,1\n"),
              refused("not evenly spaced", "2023-02-23"));
}

TEST(Calendar, HasTheLongYearsOfIso8601) {
  std::vector<int> long_years;
  for (int year = 1960; year <= 2030; ++year) {
    if (iso_week_number(year, 53)) long_years.push_back(year);
  }
  EXPECT_EQ(long_years,
            (std::vector{1964, 1970, 1976, 1981, 1987, 1992, 1998, 2004, 2009, 2015, 2020, 2026}));
}

TEST(Calendar, ContinuesEachKindOfTime) {
  const auto next_two = [](const std::vector<std::string>& times) {
    return join(times_after(times, 2), " ");
  };
  EXPECT_EQ(next_two({"0", "1"}), "2 3");
  EXPECT_EQ(next_two({"2020-W51", "2020-W52"}), "2020-W53 2021-W01");
  EXPECT_EQ(next_two({"2020-11"}), "2020-12 2021-01");
  EXPECT_EQ(next_two({"2020-02-15", "2020-02-22"}), "2020-02-29 2020-03-07");
}

TEST_F(Counts, UnitsMatchByIdByNameOrWithoutZeros) {
  const Options units{{"units", write("id,name\n01002,City of Kiel\n09162,City of München\n"
                                      "09184,München County\n",
                                      "units.csv")}};
  for (const char* header :
       {"09184,01002,09162", "9184,1002,9162", "X09184,X01002,X09162",
        "LK München,SK Kiel,SK Muenchen", "Mu\u0308nchen County,CITY OF KIEL,City.of.München"}) {
    EXPECT_EQ(counts(fmt::format("t,{}\n1,3,1,2\n", header), units), "01002,09162,09184|1:1,2,3");
  }
  EXPECT_THAT(counts("t,1002,München\n1,1,2\n", units),
              refused("unknown unit 'München'", "units.csv"));
  EXPECT_THAT(counts("t,1002,SK Kiel\n1,1,2\n", units), refused("'1002' is repeated"));
  EXPECT_EQ(counts("t,1002\n1,7\n", units), "01002|1:7");
  EXPECT_THAT(notes(), HasSubstr("2 units without counts"));
  EXPECT_THAT(counts("t,1\n1,7\n", {{"units", write("id\n01\n001\n", "units.csv")}}),
              refused("more than one unit"));
}

TEST_F(Counts, FilesJoinByTimeOrByUnit) {
  const std::string early = write("t,01,02\n1,1,2\n", "early.csv");
  EXPECT_EQ(counts_in({early, write("t;2;1\n2;4;3\n")}), "01,02|1:1,2|2:3,4");
  EXPECT_EQ(counts_in({early, write("t,03\n1,3\n")}), "01,02,03|1:1,2,3");
  EXPECT_THAT(counts_in({early, early}), refused("repeated"));
  EXPECT_THAT(counts_in({early, write("t,01\n2,3\n")}), refused("table.csv", "'02'"));
  EXPECT_THAT(counts_in({early, write("t,01,02\n2011-W01,1,1\n")}), refused("weeks", "numbers"));
}

TEST_F(Counts, ALineListIsCountedIntoWeeks) {
  const char* cases =
      "id,onset date,district,age\n1,2010-01-03,b,40\n2,2010-01-11,a,7\n3,2009-12-28,b,9\n4,,a,1\n";
  EXPECT_THAT(counts(cases), refused("--count-by week"));
  EXPECT_EQ(counts(cases, {{"count-by", "week"}}), "a,b|2009-W53:0,2|2010-W01:0,0|2010-W02:1,0");
  EXPECT_THAT(notes(), HasSubstr("1 row without a time"));
  EXPECT_EQ(counts(cases, {{"count-by", "month"}, {"units", write("id\na\nb\nc\n", "units.csv")}}),
            "a,b,c|2009-12:0,1,0|2010-01:1,1,0");
  EXPECT_EQ(
      counts("date\n4 Jan 2010\n5 Jan 2010\n", {{"count-by", "week"}, {"last-time", "2010-W02"}}),
      "cases|2010-W01:2|2010-W02:0");
  EXPECT_EQ(counts("time,x\n0.2117,1\n6.9,1\n14,1\n", {{"count-by", "week"}}), "cases|0:2|1:0|2:1");
  EXPECT_THAT(counts("onset date,report date\n2010-01-03,2010-01-09\n", {{"count-by", "week"}}),
              refused("--time-column"));
}

}  // namespace
}  // namespace epiweave
