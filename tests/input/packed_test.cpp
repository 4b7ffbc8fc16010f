#include <zip.h>
#include <zlib.h>

#include "input/encoding.hpp"
#include "input/files.hpp"

namespace epiweave {
namespace {

using testing::HasSubstr;

class Packed : public WithFiles {
 protected:
  std::string gzipped(std::string_view text) const {
    const std::string path = write("", "packed.gz");
    gzFile file = gzopen(path.c_str(), "wb");
    gzwrite(file, text.data(), static_cast<unsigned>(text.size()));
    gzclose(file);
    return read_bytes(path);
  }
  std::string zipped(const std::vector<std::pair<std::string, std::string>>& members) const {
    const std::string path = write("", "packed.zip");
    zip_t* archive = zip_open(path.c_str(), ZIP_CREATE | ZIP_TRUNCATE, nullptr);
    for (const auto& [name, text] : members) {
      zip_file_add(archive, name.c_str(), zip_source_buffer(archive, text.data(), text.size(), 0),
                   0);
    }
    zip_close(archive);
    return read_bytes(path);
  }
};

TEST_F(Packed, GzipIsReadWholeOrNotAtAll) {
  std::string bytes = gzipped("t,a\n1,2\n");
  EXPECT_EQ(counts(bytes + gzipped("2,3\n")), "a|1:2|2:3");
  EXPECT_THAT(counts(bytes.substr(0, bytes.size() - 3)), refused("cut short"));
  EXPECT_THAT(counts(gzipped(gzipped(gzipped(bytes)))), refused("too many times"));
  bytes[bytes.size() - 6] ^= 1;  // The checksum.
  EXPECT_THAT(counts(bytes), refused("damaged"));
}

TEST_F(Packed, ASurvStatDownloadIsReadAsItComes) {
  const std::string bytes =
      zipped({{"Data.csv", to_utf16(u"\uFEFFMeldewoche\tKreis\r\n\ta\tb\r\n01\t4\t\r\n")},
              {"Info.pdf", "%PDF-"},
              {"__MACOSX/._Data.csv", "x"}});
  EXPECT_EQ(counts_in({write(bytes, "survstat_2011.zip")}), "a,b|2011-W01:4,0");
  EXPECT_THAT(counts(bytes.substr(0, bytes.size() / 2)), refused("cut short"));
}

TEST_F(Packed, OneOfSeveralFilesMustBeNamed) {
  const std::string path =
      write(zipped({{"x/a.csv", "t,a\n1,2\n"}, {"b.csv", "t,b\n1,3\n"}}), "two.zip");
  EXPECT_THAT(counts_in({path}), refused("two.zip#x/a.csv"));
  EXPECT_EQ(counts_in({path + "#a.csv", path + "#b.csv"}), "a,b|1:2,3");
  EXPECT_THAT(counts_in({path + "#c.csv"}), refused("'b.csv'"));
}

TEST_F(Packed, TheUnpackedSizeHasALimit) {
  std::string bytes = zipped({{"a.csv", "t,a\n1,2\n"}});
  bytes[bytes.find("PK\x01\x02") + 27] = 0x7F;  // The high byte of the stated size.
  EXPECT_THAT(counts(bytes), refused("limit of 1000 MB"));
  EXPECT_THAT(
      counts(zipped({{"xl/workbook.xml", "<workbook><sheets><sheet r:id='1'/></sheets></workbook>"},
                     {"xl/_rels/workbook.xml.rels", "<r><r Id='1' Target='s.xml'/></r>"},
                     {"xl/s.xml",
                      "<w><sheetData><row r='4000000000'><c><v>1</v></c></row></sheetData></w>"}})),
      refused("limit of 1000 MB"));
}

// The workbooks were written by XlsxWriter and openpyxl.
TEST_F(Packed, AWorkbookKeepsItsDatesIdsAndLines) {
  const std::string book = case_file("19-workbook.xlsx");
  const char* cases = "01001,Plön, \"north\"|2021-03-01:4,0|2021-03-08:3,2|2021-03-15:1200,NA";
  EXPECT_EQ(counts_in({book}), cases);
  EXPECT_THAT(warnings(), HasSubstr("19-workbook.xlsx#Districts"));
  EXPECT_THAT(notes(), HasSubstr("took line 3 as the header"));
  EXPECT_EQ(counts_in({book + "#cases"}, {{"units", book + "#Districts"}}), cases);
  EXPECT_EQ(warnings(), "");
  EXPECT_EQ(
      read_units(book + "#Districts", {{"decimal", "comma"}}, notes_).covariates.at("share")[0],
      1.234);
  EXPECT_THAT(counts_in({book + "#Deaths"}), refused("'Districts'"));
  const std::string formula = case_file("19-uncalculated-1904.xlsx");
  EXPECT_THAT(counts_in({formula}), refused("line 3", "formula"));
  EXPECT_EQ(counts_in({formula}, {{"where", "count=1"}}), "a|2021-03-01:1");
}

TEST_F(Packed, OtherFormatsAreNamed) {
  EXPECT_THAT(counts_in({case_file("17-counts.parquet")}), refused("Parquet", "to_csv"));
  EXPECT_THAT(counts(std::string("\0\0\x27\x0A\0\0", 6)), refused("shapefile", "ogr2ogr"));
  EXPECT_THAT(counts(zipped({{"a.shp", "x"}, {"readme.txt", "x"}})), refused("shapefile"));
  EXPECT_THAT(counts(gzipped(std::string("X\n\0\0\0\3", 6))), refused("saved by R"));
  EXPECT_THAT(counts("<!DOCTYPE html>\n<html>"), refused("web page"));
  EXPECT_THAT(counts("[ {\"t\": 1} ]"), refused("JSON"));
}

}  // namespace
}  // namespace epiweave
