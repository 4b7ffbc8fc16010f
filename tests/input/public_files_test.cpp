// Files in the shapes that public agencies publish. The numbers in tests/data/cases are invented.

#include <cmath>
#include <random>

#include "input/covariates.hpp"
#include "input/event_places.hpp"
#include "input/files.hpp"

namespace epiweave {
namespace {

using testing::AllOf;
using testing::HasSubstr;
using testing::Not;

class PublicFiles : public WithFiles {
 protected:
  std::string table(const std::string& name, const Options& options = {}) {
    return counts_in({case_file(name)}, options);
  }
  /// Each unit's cases, as in "a=3 b=4", or the error.
  std::string totals(const std::string& name, Options options = {}) {
    options.set("counts", case_file(name));
    return outcome([&] {
      read_ = read_counts(options, notes_);
      std::vector<std::string> parts;
      cases_ = 0;
      for (std::size_t unit = 0; unit < read_.units.size(); ++unit) {
        double sum = 0;
        for (std::size_t cell = unit; cell < read_.counts.size(); cell += read_.units.size()) {
          sum += std::fmax(read_.counts[cell], 0);
        }
        parts.push_back(fmt::format("{}={}", read_.units[unit], sum));
        cases_ += sum;
      }
      return join(parts, " ");
    });
  }

  CountTable read_;
  double cases_ = 0;
};

TEST_F(PublicFiles, RunningTotalsAreRecognisedAndDifferenced) {
  for (const Options& options : {Options{}, Options{{"count-by", "week"}}}) {
    totals("01-cumulative.csv", options);
    EXPECT_THAT(warnings(), HasSubstr("--cumulative"));
    Options mended = options;
    mended.set("cumulative", "true");
    EXPECT_EQ(totals("01-cumulative.csv", mended), "Norvale=60 Sudmark=31");
    EXPECT_EQ(warnings(), "");
  }
}

TEST_F(PublicFiles, RunningTotalsMayStartLateFallAndHaveGaps) {
  const Options cumulative{{"cumulative", "true"}};
  const char* late = "t,unit,n\n1,a,2\n2,a,5\n2,b,1\n3,a,4\n3,b,1\n4,a,7\n4,b,3\n";
  EXPECT_EQ(counts(late, cumulative), "a,b|1:2,0|2:3,1|3:0,0|4:2,2");
  EXPECT_THAT(warnings(), HasSubstr("fall 1 time, at most by 1 for 'a' at 3"));
  EXPECT_EQ(counts(late, {{"cumulative", "true"}, {"first-time", "4"}}), "a,b|4:2,2");
  EXPECT_EQ(counts("t,a\n1,2\n2,NA\n3,6\n4,7\n", cumulative), "a|1:2|2:NA|3:NA|4:1");
  EXPECT_THAT(counts("t,a\n1,2\n3,6\n", cumulative), refused("--absent-rows"));
  EXPECT_EQ(counts("t,a\n1,2\n3,6\n", {{"cumulative", "true"}, {"absent-rows", "zero"}}),
            "a|1:2|2:0|3:4");
  EXPECT_EQ(
      counts_in({write("t,a\n1,900\n2,902\n", "early.csv"), write("t,a\n3,905\n")}, cumulative),
      "a|1:900|2:2|3:3");
  EXPECT_THAT(warnings(), HasSubstr("--first-time 2"));
  EXPECT_EQ(counts("region,2021-03-06,2021-03-07,2021-03-08,2021-03-09\na,1,3,4,8\n",
                   {{"cumulative", "true"}, {"count-by", "week"}}),
            "a|2021-W09:3|2021-W10:5");
}

TEST_F(PublicFiles, AFewFallsHideNoRunningTotalAndNewCasesAreNotTakenForOne) {
  std::mt19937 random(1);
  std::string running = "date,a,b,c\n", fresh = running;
  std::vector<int> sums(3, 10);
  for (int day = 0; day < 200; ++day) {
    for (std::string* text : {&running, &fresh}) *text += std::to_string(44000 + day);
    for (int& sum : sums) {
      const int cases = static_cast<int>(random() % 4) + day / 20;
      sum += random() % 50 == 0 ? -2 : cases;
      running += fmt::format(",{}", sum);
      fresh += fmt::format(",{}", cases);
    }
    for (std::string* text : {&running, &fresh}) *text += '\n';
  }
  counts(running);
  EXPECT_THAT(warnings(), HasSubstr("--cumulative"));
  counts(fresh);
  EXPECT_EQ(warnings(), "");
  counts(fresh, {{"cumulative", "true"}});
  EXPECT_THAT(warnings(), HasSubstr("leave out --cumulative"));
}

TEST_F(PublicFiles, AllAgesAndTheNationAreNotAddedUnremarked) {
  EXPECT_THAT(table("02-age-totals.tsv"),
              AllOf(refused("--where Altersgruppe=00+", "--drop-units Deutschland"),
                    Not(HasSubstr("--count-by"))));
  table("02-age-totals.tsv", {{"count-by", "week"}});
  EXPECT_THAT(warnings(),
              AllOf(HasSubstr("--where Altersgruppe=00+"), HasSubstr("--drop-units Deutschland")));
  const char* right = "Nordgau,Suedgau|2022-W01:30,31|2022-W02:26,21|2022-W03:8,23";
  for (const char* nation : {"Deutschland", "00"}) {
    EXPECT_EQ(table("02-age-totals.tsv", {{"where", "Altersgruppe=00+"}, {"drop-units", nation}}),
              right);
    EXPECT_EQ(warnings(), "");
  }
  EXPECT_EQ(
      table("02-age-totals.tsv",
            {{"where", "altersgruppe=00-14,15+"}, {"where", "Region_Id!=0"}, {"count-by", "week"}}),
      right);
  EXPECT_THAT(table("02-age-totals.tsv", {{"where", "Altersgruppe=15"}}), refused("'15+'"));
  EXPECT_THAT(table("04-national-row.csv", {{"drop-units", "USA"}}), refused("'USA'"));
}

TEST_F(PublicFiles, AStratumIsKnownAsATotalByItsNumbersToo) {
  EXPECT_THAT(counts("t,unit,virus,n\n1,a,A,9\n1,a,B,4\n1,a,flu,13\n2,a,A,2\n2,a,B,8\n2,a,flu,10\n"
                     "3,a,A,5\n3,a,B,1\n3,a,flu,6\n"),
              refused("'flu' is the total", "--where virus=flu"));
  const char* versions =
      "as_of,target_end_date,location,observation\n2024-01-06,2024-01-06,01,4\n"
      "2024-01-13,2024-01-06,01,5\n2024-01-13,2024-01-13,01,7\n";
  EXPECT_THAT(counts(versions), refused("--where as_of=2024-01-13"));
  EXPECT_EQ(counts(versions, {{"where", "as_of=2024-01-13"}}), "01|2024-01-06:5|2024-01-13:7");
  counts("week,country,indicator,value\n2021-W01,a,cases,9\n2021-W01,a,deaths,1\n",
         {{"count-by", "week"}});
  EXPECT_THAT(warnings(), HasSubstr("--where indicator=cases"));
}

TEST_F(PublicFiles, AValueColumnIsAddedUpAndRowsAreNotCountedUnremarked) {
  EXPECT_EQ(table("03-value-column.csv", {{"count-by", "week"}}),
            "XA,XB|2023-W01:93,124|2023-W02:93,66|2023-W03:109,69|2023-W04:97,134|2023-W05:98,110");
  EXPECT_EQ(warnings(), "");
  EXPECT_THAT(notes(), HasSubstr("'age_group'"));
  table("10-mmwr.csv", {{"count-by", "week"}});
  EXPECT_THAT(warnings(), HasSubstr("--count-column ('ILITOTAL'"));
  const char* wide = "date,a,b\n2021-03-06,1,2\n2021-03-07,3,4\n2021-03-08,5,6\n";
  EXPECT_EQ(counts(wide, {{"count-by", "week"}, {"layout", "wide"}}),
            "a,b|2021-W09:4,6|2021-W10:5,6");
  EXPECT_EQ(counts(wide, {{"count-by", "week"}, {"layout", "wide"}, {"week-system", "mmwr"}}),
            "a,b|2021-02-28:1,2|2021-03-07:8,10");
}

TEST_F(PublicFiles, ATableThatIsAddedUpKeepsItsGaps) {
  const char* flunet =
      "COUNTRY_CODE,ISO_YEAR,ISO_WEEK,ORIGIN_SOURCE,INF_ALL\nAAA,2019,1,SENTINEL,0\n"
      "AAA,2019,1,NONSENTINEL,4\nAAA,2019,2,SENTINEL,1\nBBB,2019,1,NOTDEFINED,7\n";
  EXPECT_THAT(counts(flunet), refused("--count-column", "'INF_ALL'"));
  Options options{{"count-column", "INF_ALL"}, {"count-by", "week"}};
  counts(flunet, options);
  EXPECT_THAT(warnings(), HasSubstr("--absent-rows missing"));
  options.set("absent-rows", "missing");
  EXPECT_EQ(counts(flunet, options), "AAA,BBB|2019-W01:4,7|2019-W02:1,NA");
}

TEST_F(PublicFiles, TheNationIsFoundAmongItsStates) {
  totals("04-national-row.csv", {{"ignore-columns", "US"}});
  EXPECT_THAT(warnings(), AllOf(HasSubstr("'US' seems to be the total"),
                                HasSubstr("--ignore-columns has no effect")));
  totals("04-national-row.csv", {{"drop-units", "US"}});
  EXPECT_EQ(cases_, 709);
  EXPECT_EQ(warnings(), "");
  const std::string units = write("id,name\n91,North\n92,South\n93,West\n", "units.csv");
  totals("04-national-row.csv", {{"drop-units", "US,West,Norvale"}, {"units", units}});
  EXPECT_EQ(read_.units, std::vector<std::string>{"92"});
  EXPECT_THAT(notes(), Not(HasSubstr("without counts")));

  std::mt19937 random(2);
  std::string text = "t,a,b,c,d,e,whole\n";
  for (int t = 0; t < 12; ++t) {
    text += std::to_string(t);
    int sum = 0;
    for (int unit = 0; unit < 5; ++unit) {
      const int cases = 500 + static_cast<int>(random() % 900);
      sum += cases;
      text += fmt::format(",{}", cases);
    }
    text += fmt::format(",{}\n", sum + random() % 120);
  }
  counts(text);
  EXPECT_THAT(warnings(), HasSubstr("--drop-units whole"));
}

TEST_F(PublicFiles, UnitsThatShareANameStayApart) {
  for (const Options& options : {Options{}, Options{{"count-by", "day"}}}) {
    EXPECT_THAT(table("05-same-name.csv", options), refused("--unit-column fips"));
  }
  EXPECT_EQ(totals("05-same-name.csv", {{"unit-column", "fips"}, {"count-by", "day"}}),
            "91001=44 92001=41 92003=60");
  EXPECT_EQ(totals("05-same-name.csv",
                   {{"unit-column", "county,state"}, {"drop-units", "Alder, Sudmark"}}),
            "Alder, Norvale=44 Brook, Sudmark=60");
  EXPECT_THAT(
      counts("date,county,state,fips,cases\n2021-03-01,Alder,N,1,1\n2021-03-01,Alder,S,2,1\n"
             "2021-03-01,Big City,S,,1\n"),
      refused("--unit-column county,state"));
}

TEST_F(PublicFiles, AColumnThatIsOnlyCalledUnitOrIdGivesWay) {
  EXPECT_EQ(counts("Unit,Time,RegionCode,RegionName,NumValue\nN,2019-01,AT,Austria,1\n"
                   "N,2019-01,BE,Belgium,2\n"),
            "AT,BE|2019-01:1,2");
  EXPECT_THAT(notes(), HasSubstr("'Unit' does not seem to name the units"));
  EXPECT_EQ(counts("id,week,district,cases\n1,1,a,5\n2,1,b,6\n3,2,a,7\n4,2,b,8\n"),
            "a,b|1:5,6|2:7,8");
  EXPECT_EQ(counts("id,week,state,cases\nx,1,a,5\ny,1,a,6\nx,2,a,7\ny,2,a,8\n"), "x,y|1:5,6|2:7,8");
}

TEST_F(PublicFiles, AYearDoesNotLandInJanuary) {
  const Options columns{{"time-column", "calendar_start_date"}, {"count-column", "dengue_total"}};
  Options options = columns;
  EXPECT_THAT(table("06-yearly-row.csv", options), refused("line 2", "spans a year"));
  options.set("count-by", "month");
  EXPECT_THAT(table("06-yearly-row.csv", options),
              refused("line 2", "spans a year", "--where T_res=Month"));
  for (const auto& [name, value] : {std::pair{"where", "T_res=Month"}, {"first-time", "2020-01"}}) {
    Options mended = options;
    mended.set(name, value);
    EXPECT_EQ(totals("06-yearly-row.csv", mended), "Norvale=1158");
  }
}

TEST_F(PublicFiles, UsWeeksAreNotTakenForIsoWeeksUnremarked) {
  counts("REGION TYPE,REGION,YEAR,WEEK,cases\nStates,a,2023,40,1\n");
  EXPECT_THAT(warnings(), HasSubstr("--week-system mmwr"));
  table("04-national-row.csv", {{"count-by", "week"}});
  EXPECT_THAT(warnings(), HasSubstr("--week-system mmwr"));
}

TEST_F(PublicFiles, RatesAndLevelsAreChosenByTheirColumns) {
  EXPECT_THAT(
      counts("Indicator,Time,RegionCode,NumValue\nRate,2019-01,AT,0.5\nCases,2019-01,AT,4\n"),
      refused("--where Indicator=Cases"));
  counts("full_name,S_res,month,cases\nPeru,Admin0,2019-01,9\nLima,Admin1,2019-01,4\n");
  EXPECT_THAT(warnings(), HasSubstr("--where S_res=Admin0"));
}

TEST_F(PublicFiles, UnitsThatAreMostlyMissingAreNamed) {
  totals("07-long-gaps.csv");
  EXPECT_THAT(warnings(),
              AllOf(HasSubstr("9 units"),
                    HasSubstr("Isle1,Isle2,Isle3,Isle4,Isle5,Isle6,Isle7,Isle8,Isle9")));
}

TEST_F(PublicFiles, ProvinceAndCountryMakeAUnit) {
  EXPECT_THAT(table("08-with-coordinates.csv"),
              refused("--unit-column Province/State,Country/Region"));
  totals("08-with-coordinates.csv", {{"unit-column", "Province/State,Country/Region"}});
  EXPECT_EQ(read_.units.size(), 12U);
  EXPECT_EQ(read_.units.back(), "West, Town10");
  EXPECT_EQ(read_.times.size(), 6U);
  EXPECT_EQ(cases_, 311);
  totals("08-with-coordinates.csv", {{"unit-column", "Country/Region"}, {"count-by", "day"}});
  EXPECT_EQ(read_.units.size(), 11U);
  EXPECT_EQ(cases_, 311);
  EXPECT_THAT(warnings(), HasSubstr("are added up"));
  EXPECT_EQ(counts("region,2021-W01,2021-W02,Remarks\na,1,2,late\n"), "a|2021-W01:1|2021-W02:2");
  EXPECT_FALSE(holds_event_places(case_file("08-with-coordinates.csv"), {}));
}

TEST_F(PublicFiles, MarksAndCorrectionsHaveAWayThrough) {
  Options options{{"unit-column", "REGION"}, {"count-column", "TOTAL A"}};
  EXPECT_THAT(table("11-x-missing.csv", options), refused("line 5", "--missing-mark=X"));
  options.set("missing-mark", "X");
  totals("11-x-missing.csv", options);
  EXPECT_EQ(read_.counts.size(), 12U);
  EXPECT_THAT(notes(), HasSubstr("2 counts missing"));
  EXPECT_EQ(cases_, 45);
  EXPECT_EQ(counts("t,a,b\n1,-,-9\n2,-,-1\n",
                   {{"zero-mark", "-"}, {"missing-mark", "-9"}, {"negative-counts", "zero"}}),
            "a,b|1:0,NA|2:0,0");
}

TEST_F(PublicFiles, TimesMayBeDecimalYearsOrWeeksOfTheYear) {
  EXPECT_EQ(totals("12-decimal-years.csv"), "Alder=18 Brook=12");
  EXPECT_EQ(read_.times.size(), 12U);
  EXPECT_EQ(read_.period, 26);
  EXPECT_EQ(counts("time,a\n2011.917,1\n2012.000,2\n2012.083,3\n2012.167,4\n"),
            "a|11:1|12:2|13:3|14:4");
  EXPECT_EQ(period_, 12);
  EXPECT_EQ(counts("time,a\n2011.01,1\n2011.02,2\n2011.03,3\n"), "a|2011-01:1|2011-02:2|2011-03:3");
  EXPECT_EQ(totals("13-weekofyear.csv"), "aa=75 bb=69");
  EXPECT_EQ(read_.times.front() + read_.times.back(), "2005-W102005-W15");
}

TEST_F(PublicFiles, OneDiseaseOfASurvStatExportCanBeChosen) {
  table("14-survstat-diseases.csv");
  EXPECT_THAT(warnings(), HasSubstr("--where 'Krankheit=Fieber A'"));
  EXPECT_EQ(table("14-survstat-diseases.csv", {{"where", "Krankheit=Fieber A"}}),
            "Fieber A|2018-W01:0|2018-W02:1|2018-W03:2|2018-W04:3|2018-W05:0|2018-W06:1");
}

TEST_F(PublicFiles, EmptyWeeksAtTheStartGetAWarning) {
  totals("18-leading-zeros.csv");
  EXPECT_THAT(warnings(), HasSubstr("--first-time 2020-W21"));
}

TEST_F(PublicFiles, AnAccentHasOneSpelling) {
  EXPECT_EQ(counts("t,unit,n\n1,Pl\u00F6n,1\n2,Plo\u0308n,2\n", {{"where", "unit=Plo\u0308n"}}),
            "Pl\u00F6n|1:1|2:2");
}

TEST_F(PublicFiles, AnOptionWithoutEffectGetsAWarning) {
  for (const auto& [name, value] : {std::pair{"year", "2020"},
                                    {"missing-mark", "X"},
                                    {"zero-mark", "-"},
                                    {"absent-rows", "zero"},
                                    {"absent-units", "zero"},
                                    {"empty-cells", "zero"},
                                    {"negative-counts", "zero"},
                                    {"min-weight", "2"},
                                    {"ignore-columns", "c"},
                                    {"week-system", "mmwr"},
                                    {"date-order", "dmy"},
                                    {"unit-column", "a"},
                                    {"count-column", "a"},
                                    {"shape-id", "id"},
                                    {"first-time", "0"},
                                    {"last-time", "9"}}) {
    EXPECT_EQ(counts("t,a,b\n1,1,2\n", {{name, value}, {"layout", "wide"}}), "a,b|1:1,2");
    EXPECT_THAT(warnings(), HasSubstr(fmt::format("--{} has no effect", name)));
  }
}

TEST_F(PublicFiles, CleanRealTablesRaiseNoAlarm) {
  const std::string data = shared_data();
  if (!std::filesystem::exists(data)) GTEST_SKIP() << "there is no " << data;
  for (const char* name : {"germany/salmonella", "germany/norovirus", "germany/measles",
                           "germany/tick-borne-encephalitis", "germany/chickenpox", "germany/covid",
                           "hungary/chickenpox", "classic/ehec-nrw", "classic/hepatitis-a",
                           "classic/flu-bybw", "classic/measles-weser-ems"}) {
    notes_.clear();
    read_counts({{"counts", data + name + ".csv"}}, notes_);
    EXPECT_EQ(warnings(), "") << name;
  }
}

TEST_F(PublicFiles, CovariatesAreReadByUnitAndTime) {
  const std::vector<std::string> weeks{"2020-W02", "2020-W03"};
  const auto read = [&](const std::string& path) {
    return read_cell_covariates(path, weeks, {"B", "A"}, {}, notes_);
  };
  const std::vector<double> temperature = read(case_file("16-weather.csv")).at("temperature");
  ASSERT_EQ(temperature.size(), 2U * 11);
  EXPECT_EQ(std::vector(temperature.begin(), temperature.begin() + 4),
            (std::vector{4.8, 3.8, 5.2, 4.2}));
  EXPECT_EQ(read(write("date,A,B,C\n2020-01-06,1,2,0\n2020-01-13,3,4,0\n2020-01-20,5,NA,0\n",
                       "Rain.csv")),
            (Covariates{{"rain", {2, 1, 4, 3}}}));
  const auto refusal = [&](const char* text) {
    return outcome([&] { return std::to_string(read(write(text)).size()); });
  };
  EXPECT_THAT(refusal("week,id,x\n2020-W02,A,1\n2020-W02,B,1\n2020-W03,B,1\n"),
              refused("'A' at the time 2020-W03"));
  EXPECT_THAT(refusal("week,id,x\n2020-W02,A,1\n2020-W02,A,2\n"), refused("line 3", "repeated"));
  EXPECT_THAT(refusal("week,x\n2020-W02,1\n"), refused("--time-covariates"));
}

}  // namespace
}  // namespace epiweave
