#include "input/table.hpp"

#include "input/encoding.hpp"
#include "input/files.hpp"
#include "input/limits.hpp"

namespace epiweave {
namespace {

using testing::HasSubstr;
using TableForms = WithFiles;

TEST_F(TableForms, EveryWayOfSavingGivesTheSameCounts) {
  const std::string forms[] = {
      "t,Köln,b\n1,3,0\n2,5,12\n",
      "\xEF\xBB\xBFt,Köln,b\r\n1,3,0\r\n2,5,12",
      "t,K\xF6ln,b\r1,3,0\r2,5,12\r",
      to_utf16(u"\uFEFFt\tKöln\tb\r\n1\t3\t0\r\n2\t5\t12\r\n"),
      to_utf16(u"\uFEFFt,Köln,b\n1,3,0\n2,5,12\n", true),
      to_utf16(u"t,Köln,b\n1,3,0\n2,5,12\n"),
      "t;Köln;b\n1,0;3,0;0,0\n2,0;5,0;12,0\n",
      "sep=;\nT;Köln;b\n1;3.0;0.0\n2;5.0;1.2e1\n",
      "t,Köln,b\n1,\"3,0\",0\n2,\"5,0\",12\n",
      "Cases by town\n\nt,Köln,b\n\n1,3,0\n,,\n2,5,12\n\n",
      "Cases by town,,\nExported,2024-01-05,\n,,\nt,Köln,b\n1,3,0\n2,5,12\n",
      "t,Köln,b\n1,3,0\n2,5,12\nTotal,8,12\nSource: RKI,,\n",
      "Cases, weekly, by town\nt;Köln;b\n1;3;0\n2;5;12\n",
      "# Cases, by town, weekly\nt,Köln,b\n1,3,0\n# checked\n2,5,12\n",
      ",,,\n,t,Köln,b,\n,1,3,0,\n,2,5,12,\n",
      " t , \"Köln\" ,b\u00A0\n1, 3, 0\n2, 5, 12 \n",
      "\"\",\"t\",\"Köln\",\"b\"\n\"1\",1,3,0\n\"2\",2,5,12\n",
      "\"\",\"Köln\",\"b\"\n\"1\",3,0\n\"2\",5,12\n",
      "\"t\" \"Köln\" \"b\"\n\"1\" 1 3 0\n\"2\" 2 5 12\n",
      "t\tKöln\tb\n7\t1\t3\t0\n9\t2\t5\t12\n",
      "t,Köln,b\n2,5,12\n1,3,0\n",
      "Köln,b,Time\n3,0,1\n5,12,2\n",
      "t,Köln,b,Total\n1,3,0,3\nt,Köln,b,Total\n2,5,12,17\n",
      "unit,1,2\nKöln,3,5\nb,0,12\n",
      "Count,Time,Unit\n12,2,b\n3,1,Köln\n0,1,b\n5,2,Köln\n",
      "when,where,how many\n1,Köln,3\n1,b,0\n2,Köln,5\n2,b,12\n",
  };
  for (const std::string& form : forms) EXPECT_EQ(counts(form), "Köln,b|1:3,0|2:5,12") << form;
}

TEST_F(TableForms, TitlesMayBeAsWideAsTheTable) {
  for (const char* titles : {"Salmonella, weekly\n", "Source,RKI\nExported,2024-01-05\n",
                             "Date,2024-01-05\nSource,RKI\n\n", "Cases\nWeek,all\n\n"}) {
    EXPECT_EQ(counts(std::string(titles) + "t,a\n1,3\n2,5\n"), "a|1:3|2:5") << titles;
  }
}

TEST_F(TableForms, DamageIsNamedWithItsPlace) {
  EXPECT_THAT(counts(""), refused("table.csv", "empty"));
  EXPECT_THAT(counts("t,a\n"), refused("no counts"));
  EXPECT_THAT(counts("t,a,b\n1,2,3\n\n2,4\n"), refused("line 4", "2 cells", "has 3"));
  EXPECT_THAT(counts("t,a,b\n1,2,3\n2,4,5,6\n"), refused("line 3", "4 cells"));
  EXPECT_THAT(counts("t,a,b\n1,2\n2,4,5\n3,4,5\n"), refused("line 2", "2 cells"));
  EXPECT_THAT(counts("t,a\n1,2\n2,\"3\n"), refused("line 3", "never closed"));
  EXPECT_THAT(counts("1,2,3\n2,4,5\n"), refused("header"));
  EXPECT_THAT(counts(std::string("t,a\n1,2\0\n", 9)), refused("line 2", "control character"));
  EXPECT_THAT(counts("PK\x03\x04zip"), refused("Excel workbook"));
  EXPECT_THAT(counts("t,Köln\n1,\xF6\n"), refused("line 2", "--encoding"));
  EXPECT_THAT(counts(to_utf16(u"\uFEFFt,a\n1,2\n") + "x"), refused("UTF-16"));
  EXPECT_THAT(counts_in({"/no/such/file.csv"}), refused("/no/such/file.csv", "No such file"));
  EXPECT_THAT(counts_in({"/"}), refused("directory"));
}

TEST_F(TableForms, AnotherCodePageIsNotedAndCanBeNamed) {
  const std::string lodz = "t,\xA3\xF3\x64\x9F\n1,2\n";
  counts(lodz);
  EXPECT_THAT(notes(), HasSubstr("--encoding"));
  EXPECT_EQ(counts(lodz, {{"encoding", "cp1250"}}), "Łódź|1:2");
  EXPECT_THAT(counts(lodz, {{"encoding", "nonesuch"}}), refused("nonesuch"));
}

TEST_F(TableForms, ThousandsAreToldFromDecimalsOrAskedAbout) {
  EXPECT_THAT(counts("t;a\n1;2.000\n"), refused("line 2", "'a'", "--decimal comma"));
  EXPECT_THAT(counts("t,a\n1,\"2,000\"\n"), refused("--decimal point"));
  EXPECT_EQ(counts("t;a\n1;2.000\n", {{"decimal", "comma"}}), "a|1:2000");
  EXPECT_EQ(counts("t;a\n1;2.000\n", {{"decimal", "point"}}), "a|1:2");
  EXPECT_EQ(counts("t;a;b\n1;2.000;3,0\n"), "a,b|1:2000,3");
  EXPECT_EQ(counts("t;a\n1;2.000\n2;1.234.567\n3;1\u00A0002\n"), "a|1:2000|2:1234567|3:1002");
  EXPECT_EQ(counts("t,a\n1,2.000\n"), "a|1:2");
  EXPECT_THAT(counts("t;a\n1;2\n2;12.34.5\n"), refused("not a number"));
}

TEST_F(TableForms, SpreadsheetGuardsAreRemoved) {
  EXPECT_EQ(counts("t,'=SUM(A1),=\"007\",'s-Hertogenbosch\n1,1,2,3\n"),
            "=SUM(A1),007,'s-Hertogenbosch|1:1,2,3");
}

TEST_F(TableForms, ColumnsAreFoundInAnyCaseButNeverGuessed) {
  const Table table("Onset Date,x,X,Y,y \nmay,1,2,3,4\n", "cases.csv", {});
  EXPECT_EQ(table.column("onset_date"), 0U);
  EXPECT_EQ(table.column("X"), 2U);
  EXPECT_THAT(outcome([&] { return std::to_string(table.column("z")); }),
              refused("cases.csv, line 1", "no column 'z'", "'Onset Date'"));
  EXPECT_THROW(Table("a,b,b\n1,2,3\n", "", {}).find("b"), InputError);
}

TEST_F(TableForms, WhatIsTooLargeIsRefusedWithoutBeingBuilt) {
  const std::string sparse = write("t,a\n1,2\n");
  std::filesystem::resize_file(sparse, limits::kFileBytes + 1);
  EXPECT_THAT(counts_in({sparse}), refused("limit of 1000 MB"));
  EXPECT_THAT(counts("t,a\n1,2\n999999999999,3\n", {{"absent-rows", "zero"}}),
              refused("limit of 100000"));
  EXPECT_THAT(counts("t" + std::string(limits::kColumns, ',') + "a\n"), refused("columns"));
  std::string diagonal = "t,unit,count\n";
  for (int k = 0; k < 8000; ++k) diagonal += fmt::format("{0},u{0},1\n", k);
  EXPECT_THAT(counts(diagonal), refused("8000 times by 8000 units", "limit"));
}

TEST_F(TableForms, TextIsDecodedWithOneKindOfLineEnd) {
  EXPECT_EQ(read_text(write(to_utf16(u"\uFEFFa = ü\r\nb\rc\n"))), "a = ü\nb\nc\n");
}

}  // namespace
}  // namespace epiweave
