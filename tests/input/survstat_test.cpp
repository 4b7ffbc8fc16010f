#include <algorithm>

#include "input/files.hpp"

namespace epiweave {
namespace {

using testing::HasSubstr;
using SurvStat = WithFiles;

constexpr std::u16string_view kWeeksInRows =
    u"\uFEFF\"Week of notification\"\t\"County\"\r\n"
    u"\"\"\t\"Lörrach County\"\t\"City of Kiel\"\t\"Unknown\"\r\n"
    u"\"52\"\t\"\"\t\"2\"\t\"9\"\r\n\"53\"\t\"1\"\t\"\"\t\"\"\r\n";

TEST_F(SurvStat, ReadsEitherLanguageAndOrientation) {
  const Options units{
      {"units", write("id,name\n01002,City of Kiel\n08336,Lörrach County\n", "u.csv")}};
  const std::string german = to_utf16(
      u"\uFEFF\"Kreis\"\t\"Meldewoche\"\r\n\"\"\t\"Gesamt\"\t\"01\"\t\"02\"\r\n"
      u"\"Gesamt\"\t\"1.012\"\t\"1.005\"\t\"7\"\r\n\"SK Kiel\"\t\"1.005\"\t\"1.005\"\t\"\"\r\n"
      u"\"LK Lörrach\"\t\"7\"\t\"\"\t\"7\"\r\n\"Unbekannt\"\t\"\"\t\"\"\t\"\"\r\n");
  EXPECT_EQ(counts_in({write(german, "Daten2010.csv"), write(to_utf16(kWeeksInRows), "a_2009.csv")},
                      units),
            "01002,08336|2009-W52:2,0|2009-W53:0,1|2010-W01:1005,0|2010-W02:0,7");
  EXPECT_THAT(notes(), HasSubstr("set aside 'Unknown', with 9 cases"));
  EXPECT_THAT(notes(), HasSubstr("set aside 'Gesamt'"));
}

TEST_F(SurvStat, TheYearIsNeverGuessed) {
  const std::string bytes = to_utf16(kWeeksInRows);
  for (const char* name : {"Data.csv", "2009-2010.csv", "export_2020-03-01.csv"}) {
    EXPECT_THAT(counts_in({write(bytes, name)}), refused("--year")) << name;
  }
  EXPECT_THAT(counts(bytes, {{"year", "2004"}}), HasSubstr("2004-W53"));
  EXPECT_THAT(counts(bytes, {{"year", "2005"}}), refused("no ISO week 53"));
  EXPECT_THAT(counts_in({write(bytes, "2004.csv"), write(bytes, "2009.csv")}),
              refused("2005-W01 is skipped"));
}

TEST_F(SurvStat, ReadsYearsThatTheFileGives) {
  EXPECT_EQ(counts("Jahr und Meldewoche\tKreis\n\tSK Kiel\n2010-KW52\t1\n2011-KW01\t2\n"),
            "SK Kiel|2010-W52:1|2011-W01:2");
  EXPECT_EQ(counts("Meldewoche\tMeldejahr\n\t2010\t2011\n01\t1\t2\n52\t3\t4\n53\t\t\n",
                   {{"first-time", "2010-W52"}, {"last-time", "2011-W01"}}),
            "cases|2010-W52:3|2011-W01:2");
  EXPECT_THAT(counts("Meldejahr\tKreis\n\tSK Kiel\n2010\t1\n"), refused("Meldewoche"));
}

TEST_F(SurvStat, WarnsOfAnUnfinishedYear) {
  const char* unfinished = "Meldewoche\tKreis\n\ta\tb\n01\t4\t1\n02\t\t\n03\t\t\n";
  counts(unfinished, {{"year", "2024"}});
  EXPECT_THAT(notes(), HasSubstr("warning: the counts end with 2 empty weeks"));
  EXPECT_THAT(notes(), HasSubstr("--last-time 2024-W01"));
  EXPECT_EQ(counts(unfinished, {{"year", "2024"}, {"last-time", "2024-W01"}}), "a,b|2024-W01:4,1");
  EXPECT_EQ(notes(), "");
}

TEST_F(SurvStat, ThreeRealExportsGiveTheRowsOfTheCleanTable) {
  const std::string data = shared_data();
  if (!std::filesystem::exists(data + "survstat-exports")) GTEST_SKIP() << "there is no " << data;
  const std::string exports = data + "survstat-exports/salmonella_";
  const std::string read =
      counts_in({exports + "2011.csv", exports + "2009.csv", exports + "2010.csv"},
                {{"units", data + "germany/districts.csv"}});
  std::ifstream clean(data + "germany/salmonella.csv");
  std::string line;
  std::getline(clean, line);
  std::string expected = line.substr(line.find(',') + 1);
  while (std::getline(clean, line)) {
    if (line >= "2009" && line < "2012") expected += "|" + line.replace(line.find(','), 1, ":");
  }
  EXPECT_EQ(std::count(expected.begin(), expected.end(), '|'), 53 + 52 + 52);
  EXPECT_TRUE(read == expected) << read.substr(0, 200);
}

}  // namespace
}  // namespace epiweave
