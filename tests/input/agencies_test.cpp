// Quirks of the agencies' own files, under their headings and with invented numbers.

#include <random>

#include "input/calendar.hpp"
#include "input/edges.hpp"
#include "input/files.hpp"

namespace epiweave {
namespace {

using testing::AllOf;
using testing::HasSubstr;
using testing::Not;
using testing::StartsWith;
using Agencies = WithFiles;

/// Twelve weeks of eight places, with a row for each of two groups of them and one for all.
/// `place` and `groups` are the cells between the week and the count.
std::string nested_table(std::string text, std::string_view place,
                         const std::vector<std::string>& groups) {
  std::mt19937 random(1);
  for (int week = 1; week <= 12; ++week) {
    std::vector<int> sums(3);
    for (int unit = 0; unit < 8; ++unit) {
      const int cases = 20 + static_cast<int>(random() % 200);
      sums[unit % 2] += cases;
      sums[2] += cases;
      text += fmt::format("2021-W{:02},{},{}\n", week,
                          fmt::format(fmt::runtime(place), unit, unit % 2), cases);
    }
    for (int k = 0; k < 3; ++k)
      text += fmt::format("2021-W{:02},{},{}\n", week, groups[k], sums[k]);
  }
  return text;
}

/// A row for each day from Wednesday 2020-01-01, in which `cases` gives the count.
template <class Cases>
std::string daily_table(std::string text, int days, Cases cases) {
  const std::int64_t first = day_number({2020, 1, 1}).value_or(0);
  for (int day = 0; day < days; ++day) {
    text += fmt::format("{},{}\n", time_label(TimeKind::kDay, first + day), cases(day));
  }
  return text;
}

TEST_F(Agencies, ContinentsBesideCountriesAreToldApartByAColumn) {
  const std::string text = nested_table("week,location,continent,new_cases\n", "Land{},Part{}",
                                        {"Part0,", "Part1,", "World,"});
  counts(text);
  EXPECT_THAT(warnings(), AllOf(HasSubstr("'World' seems to be the total of 8 units"),
                                HasSubstr("--where 'continent!='")));
  EXPECT_THAT(counts(text, {{"where", "continent!="}}), HasSubstr("Land6,Land7|"));
  EXPECT_EQ(warnings(), "");
}

TEST_F(Agencies, RegionsBesideStatesAreToldApartByTheirCodes) {
  const std::string text = nested_table("week,Geographic aggregation,cases\n", "S{0}",
                                        {"Region 1", "Region 2", "Everywhere"});
  for (const Options& options :
       {Options{}, Options{{"count-by", "week"}, {"unit-column", "Geographic aggregation"}}}) {
    counts(text, options);
    EXPECT_THAT(warnings(), HasSubstr("--drop-units 'Everywhere,Region 1,Region 2'"));
  }
  EXPECT_THAT(counts(text, {{"drop-units", "Everywhere,Region 1,Region 2"}}), StartsWith("S0,S1,"));
  EXPECT_EQ(warnings(), "");
}

TEST_F(Agencies, TwoTotalsAreBothNamed) {
  std::string text = "t,a1,b22,c333,d4444,e5,f66,g777,EU,EU/EEA\n";
  for (int t = 1; t <= 8; ++t) {
    const int cases = 10 + t * t % 7 * 30;
    text +=
        fmt::format("{0},{1},{1},{1},{1},{1},{1},3,{2},{3}\n", t, cases, 6 * cases, 6 * cases + 3);
  }
  counts(text);
  EXPECT_THAT(warnings(), HasSubstr("--drop-units EU/EEA,EU"));
}

TEST_F(Agencies, NamibiaIsNotUnknown) {
  const Options options{{"count-by", "week"}, {"unit-column", "geoId"}};
  EXPECT_EQ(
      counts("date,cases,country,geoId\n2020-04-01,2,Namibia,NA\n2020-04-01,3,Nauru,NR\n", options),
      "NA,NR|2020-W14:2,3");
  EXPECT_EQ(
      counts("date,cases,country,geoId\n2020-04-01,2,NA,NA\n2020-04-01,3,Nauru,NR\n", options),
      "NR|2020-W14:3");
  EXPECT_EQ(counts("date,cases,geoId\n2020-04-01,2,NA\n2020-04-01,3,NR\n", options),
            "NA,NR|2020-W14:2,3");
}

TEST_F(Agencies, AHubsLocationsAndTheCensusNeighboursServeAsTheyCome) {
  const Options units{
      {"units",
       write("abbreviation,location,location_name\nAL,01,Alabama\nAK,02,Alaska\n", "units.csv")}};
  EXPECT_EQ(counts("t,ALASKA,Alabama\n1,2,3\n", units), "01,02|1:3,2");
  EXPECT_THAT(counts("t,AK,AL\n1,2,3\n", units),
              refused("Head the column there that has them 'id'"));
  const Graph graph = read_graph(
      write("County Name|County GEOID|Neighbor Name|Neighbor GEOID\n"
            "A County, AL|01001|A County, AL|01001\nA County, AL|01001|C County, AL|01005\n"
            "C County, AL|01005|A County, AL|01001\n"),
      {"01001", "01003", "01005"}, {}, notes_);
  EXPECT_EQ(graph.edge_count(), 1U);
  EXPECT_TRUE(graph.has_edge(0, 2));
}

TEST_F(Agencies, SevenDaySumsGiveWeeks) {
  const std::string text =
      daily_table("Datum,7T_Hospitalisierung_Faelle\n", 14, [](int day) { return day * 5 % 13; });
  Options options{{"count-column", "7T_Hospitalisierung_Faelle"}};
  counts(text, options);
  EXPECT_THAT(warnings(), HasSubstr("--count-by week --seven-day-sums"));
  options.set("seven-day-sums", "true");
  EXPECT_THAT(counts(text, options), refused("needs --count-by week"));
  options.set("count-by", "week");
  EXPECT_EQ(counts(text, options), "cases|2020-W01:7|2020-W02:3");
  EXPECT_EQ(warnings(), "");
  options.set("week-system", "mmwr");
  EXPECT_EQ(counts(text, options), "cases|2019-12-29:2|2020-01-05:11");
}

TEST_F(Agencies, AnIncompleteWeekIsNamed) {
  const std::string text = daily_table("date,cases\n", 35, [](int) { return 1; });
  counts(text, {{"count-by", "week"}});
  EXPECT_THAT(warnings(),
              AllOf(HasSubstr("--first-time 2020-W02"), HasSubstr("--last-time 2020-W05")));
  counts(text, {{"count-by", "week"}, {"week-system", "mmwr"}});
  EXPECT_THAT(warnings(),
              AllOf(HasSubstr("--first-time 2020-01-05"), HasSubstr("--last-time 2020-01-26")));
  EXPECT_EQ(
      counts(text, {{"count-by", "week"}, {"first-time", "2020-W02"}, {"last-time", "2020-W05"}}),
      "cases|2020-W02:7|2020-W03:7|2020-W04:7|2020-W05:7");
  EXPECT_EQ(warnings(), "");
  counts(daily_table("date,cases\n", 60, [](int) { return 1; }), {{"count-by", "month"}});
  EXPECT_EQ(warnings(), "");
}

TEST_F(Agencies, WeeklyReportsInDailyRowsGetAWarning) {
  counts(daily_table("date,cases\n", 70, [](int day) { return day % 7 == 4 ? 50 : 0; }));
  EXPECT_THAT(warnings(), HasSubstr("--count-by week"));
}

TEST_F(Agencies, TotalsOfTheYearToDateStartAgain) {
  const Options options{{"cumulative", "true"}, {"week-system", "mmwr"}};
  EXPECT_EQ(counts("year,week,a\n2019,51,40\n2019,52,44\n2020,1,3\n2020,2,8\n", options),
            "a|2019-12-15:40|2019-12-22:4|2019-12-29:3|2020-01-05:5");
  EXPECT_THAT(notes(), HasSubstr("start again from 0 in 1 new year"));
  EXPECT_EQ(
      counts("date,a\n2020-12-31,40\n2021-01-01,0\n2021-01-02,43\n", {{"cumulative", "true"}}),
      "a|2020-12-31:40|2021-01-01:0|2021-01-02:3");
}

TEST_F(Agencies, ARowMayHoldAYearOfMonthsOrWeeks) {
  const std::string months =
      "Region,Country,Year,Jan,Feb,Mar,Apr,May,Jun,Jul,Aug,Sep,Oct,Nov,Dec\n"
      "EUR,a,2019,1,2,1,2,1,2,1,2,1,2,1,9\nEUR,a,2020,8,2,1,2,1,2,1,2,1,2,1,2\n"
      "EUR,b,2020,6,0,0,0,0,0,0,0,0,0,0,0\nEUR,b,2019,0,0,0,0,0,0,0,0,0,0,0,7\n";
  EXPECT_THAT(counts(months), refused("line 4", "--unit-column Country"));
  EXPECT_THAT(counts(months, {{"unit-column", "Country"}}),
              AllOf(StartsWith("a,b|2019-01:1,0|"), HasSubstr("|2019-12:9,7|2020-01:8,6|")));
  std::string header = "year", cells;
  for (int week = 1; week <= 52; ++week) {
    header += fmt::format(",W{}", week);
    cells += fmt::format(",{}", week % 5);
  }
  EXPECT_THAT(counts(fmt::format("{0},W53\n2019{1},\n2020{1},9\n", header, cells)),
              AllOf(HasSubstr("|2019-W52:2|2020-W01:1|"), testing::EndsWith("|2020-W53:9")));
  EXPECT_THAT(counts(fmt::format("{},W53\n2019{},4\n", header, cells)), refused("no ISO week 53"));
  EXPECT_EQ(counts("year,W1,W2\n2019,1,2\n"), "W1,W2|2019:1,2");
}

TEST_F(Agencies, TheTimeIsFoundBehindOtherColumnsAndBesideAVersion) {
  EXPECT_EQ(
      counts("release_date,region,epiweek,cases\n2020-06-05,al,202001,4\n2020-06-05,al,202002,5\n"),
      "al|2020-W01:4|2020-W02:5");
  EXPECT_THAT(notes(), HasSubstr("--week-system mmwr"));
  EXPECT_EQ(counts("Reporting Area,Current MMWR Year,MMWR WEEK,Current week\na,2022,1,4\n",
                   {{"count-column", "Current week"}, {"week-system", "mmwr"}}),
            "a|2022-01-02:4");
  EXPECT_EQ(counts("areaCode,areaType,date,newCases\nE1,ltla,2020-06-05,4\nE2,ltla,2020-06-05,5\n"),
            "E1,E2|2020-06-05:4,5");
}

TEST_F(Agencies, CitiesAndRunningTotalsAmongAStatesWeeksAreLeftOutStepByStep) {
  std::string text =
      "ConditionName,CountryISO,Admin1Name,CityName,PeriodStartDate,PeriodEndDate,"
      "PartOfCumulativeCountSeries,CountValue\n";
  const std::int64_t first = day_number({1950, 1, 1}).value_or(0);
  const auto add = [&](std::string_view place, int from, int to, int cumulative, int cases) {
    text += fmt::format("Measles,US,{},{},{},{},{}\n", place,
                        time_label(TimeKind::kDay, first + 7 * from),
                        time_label(TimeKind::kDay, first + 7 * to + 6), cumulative, cases);
  };
  for (int week = 0; week < 6; ++week) {
    add("OHIO,NA", 0, week, 1, 5 * week + 5);
    add("OHIO,NA", week, week, 0, 5);
    add("OHIO,AKRON", week, week, 0, 2);
    add("IOWA,NA", week, week, 0, 1);
  }
  EXPECT_THAT(counts(text), refused("--where PartOfCumulativeCountSeries=0"));
  Options options{{"where", "PartOfCumulativeCountSeries=0"}};
  EXPECT_THAT(counts(text, options), refused("--where CityName=NA"));
  options.set("unit-column", "Admin1Name,CityName");
  counts(text, options);
  EXPECT_THAT(warnings(), HasSubstr("--where CityName=NA"));
  EXPECT_THAT(counts(text, {{"where", "PartOfCumulativeCountSeries=0"}, {"where", "CityName=NA"}}),
              StartsWith("IOWA,OHIO|1950-01-01:1,5|"));
}

TEST_F(Agencies, AdviceOnStrataLeadsToAllCases) {
  EXPECT_THAT(counts("week,country,type,indicator,value\n2023-W01,a,Flu A,detections,1\n"
                     "2023-W01,a,Flu B,detections,2\n2023-W01,a,Flu,detections,3\n"
                     "2023-W01,a,Flu,tests,50\n2023-W02,a,Flu,tests,40\n"),
              refused("--where type=Flu --where indicator=detections"));
  EXPECT_THAT(counts("week,country,ORIGIN_SOURCE,cases\n2023-W01,a,SENTINEL,1\n"
                     "2023-W01,a,NONSENTINEL,2\n2023-W01,b,NOTDEFINED,3\n"),
              refused("Add them up with --count-by week, or", "leaves out 1 of the 2 units"));
  EXPECT_THAT(counts("as_of,date,location,value\n2024-01-06,2024-01-06,01,4\n"
                     "2024-01-13,2024-01-06,01,5\n"),
              AllOf(refused("--where as_of=2024-01-13"), Not(HasSubstr("--count-by"))));
  EXPECT_THAT(
      counts("date,lab,flu,rsv\n2024-01-06,x,4,0\n2024-01-06,y,5,0\n", {{"count-column", "flu"}}),
      refused("--unit-column lab"));
}

TEST_F(Agencies, MeasuresAreNotTakenForUnitsUnremarked) {
  const char* national = "Berichtsdatum,Faelle_gesamt,Todesfaelle_neu\n2020-04-01,9,1\n";
  counts(national);
  EXPECT_THAT(warnings(), HasSubstr("--count-column"));
  counts(national, {{"layout", "wide"}});
  EXPECT_EQ(warnings(), "");
  counts("date,cases_a,cases_b\n2020-04-01,9,1\n");
  EXPECT_EQ(warnings(), "");
  EXPECT_THAT(counts("date,sick,share\n2020-04-01,9,0.5\n"), refused("--count-column"));
  EXPECT_THAT(counts("date,age,a,b,c,d,sick\n2020-04-01,00+,1,1,1,1,9\n2020-04-01,80+,1,1,1,1,4\n"),
              refused("--count-column", "'sick'"));
}

}  // namespace
}  // namespace epiweave
