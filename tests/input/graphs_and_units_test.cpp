#include <cmath>

#include "input/covariates.hpp"
#include "input/edges.hpp"
#include "input/files.hpp"
#include "input/matrix.hpp"

namespace epiweave {
namespace {

using testing::HasSubstr;

std::string listed(const std::vector<double>& values) {
  std::vector<std::string> texts(values.size());
  std::transform(values.begin(), values.end(), texts.begin(), csv_number);
  return join(texts, " ");
}

class OtherTables : public WithFiles {
 protected:
  std::string edges(std::string_view bytes, const Options& options = {}) {
    return outcome([&] {
      std::string text;
      for (const Edge edge : read_graph(write(bytes), ids_, options, notes_).edges()) {
        text += fmt::format("{}-{} ", edge.from, edge.to);
      }
      return text;
    });
  }
  std::string units(std::string_view bytes) {
    return outcome([&] {
      const UnitTable table = read_units(write(bytes), {}, notes_);
      return join(table.ids, " ") + "|" + listed(table.population) + "|" + listed(table.lon);
    });
  }
  std::string matrix(std::string_view bytes) {
    return outcome([&] {
      const NumberMatrix read = read_matrix(write(bytes), {});
      return fmt::format("{}x{} {}|{}|{}", read.rows, read.columns, listed(read.values),
                         join(read.row_labels, " "), join(read.column_labels, " "));
    });
  }

  std::vector<std::string> ids_{"01", "02", "03"};
};

TEST_F(OtherTables, EveryFormOfAGraphGivesTheSameEdges) {
  for (const char* form : {
           "from,to\n01,02\n02,03\n",
           "Borders\nExported,today\n\nTO;FROM\n3;2\n1;2\n2;1\n",
           "\"\",\"from\",\"to\"\n\"1\",1,2\n\"2\",2,3\n",
           "source,target,weight\n01,02,1\n01,03,0\n03,02,1\n03,03,1\n",
           "# An undirected graph\n1 2\n2 3\n",
           "01,02\n02,03\n",
           "left,right\n01,02\n02,03\n",
           ",01,02,03\n01,0,1,0\n02,1,0,1\n03,0,1,0\n",
           "id;3;1;2\n1;0;;1\n2;1;1;\n3;;0;1\n",
           "\"\",\"X01\",\"X02\",\"X03\"\n\"01\",0,1,0\n\"02\",1,0,1\n\"03\",0,1,0\n",
           "\"01\" \"02\" \"03\"\n\"01\" 0 1 0\n\"02\" 1 0 1\n\"03\" 0 1 0\n",
           "\"\",\"V1\",\"V2\",\"V3\"\n\"1\",0,1,0\n\"2\",1,0,1\n\"3\",0,1,0\n",
           ",01,02,03\n01,FALSE,TRUE,FALSE\n02,TRUE,FALSE,TRUE\n03,FALSE,TRUE,FALSE\n",
           "02,01,03\n0,1,1\n1,0,0\n1,0,0\n",
           "0,1,0\n1,0,1\n0,1,0\n",
       }) {
    EXPECT_EQ(edges(form), "0-1 1-2 ") << form;
  }
}

TEST_F(OtherTables, DoubtfulGraphsAreNamed) {
  EXPECT_THAT(edges("from,to\n01,02\n02,04\n"), refused("line 3", "unknown unit '04'"));
  EXPECT_THAT(edges(",01,02,03\n01,0,1,0\n02,1,0,1\n"), refused("square"));
  EXPECT_THAT(edges("0,1\n1,0\n"), refused("no labels", "3 units"));
  const char* orders = ",01,02,03\n01,0,1,2\n02,1,0,1\n03,2,1,0\n";
  EXPECT_THAT(edges(orders), refused("0 and 1", "--min-weight"));
  EXPECT_EQ(edges(orders, {{"min-weight", "2"}}), "0-2 ");
  EXPECT_EQ(edges("from,to,probability\n1,2,0.9\n1,3,0.2\n", {{"min-weight", "0.5"}}), "0-1 ");
  EXPECT_EQ(edges(",01,02,03\n01,0,1,0\n02,0,0,0\n03,0,0,0\n"), "0-1 ");
  EXPECT_THAT(notes(), HasSubstr("not symmetric"));
  EXPECT_EQ(edges("from,to\n"), "");
  EXPECT_THAT(notes(), HasSubstr("no edge"));
}

TEST_F(OtherTables, AGraphMayUseTheNamesAndSpareRowsOfTheUnits) {
  const Options with_units{{"units", write("id,name\n01,A\n02,B\n03,C\n04,D\n", "units.csv")}};
  EXPECT_EQ(edges("from,to\nA,C\nC,D\n", with_units), "0-2 ");
  EXPECT_THAT(notes(), HasSubstr("left out 1 pair"));
  const NamedGraph named = read_named_graph(write("b,a\na,c\nd,\n"), {}, notes_);
  EXPECT_EQ(join(named.ids, ""), "bacd");
  EXPECT_EQ(named.graph.edge_count(), 2U);
  EXPECT_EQ(read_named_graph(write("a,b\nb,c\nn,t\ncity,a\n"), {}, notes_).graph.edge_count(), 4U);
}

TEST_F(OtherTables, UnitsKeepTheirZerosAndTheirNumbers) {
  for (const char* form : {
           "id,population,lon,lat\n01,95012,9.438,54.8\n02,1200000,10.5,54\n",
           "Kreise\n\nID;Einwohner;Longitude;Latitude\n01;95.012;9,438;54,8\n02;1.200.000;10,5;"
           "54\n",
           ",id,Population,lon,lat\n0,01,\"95,012\",9.438,54.8\n1,02,1.2e6,10.5,54\nTotal,,1295012,"
           ",\n",
       }) {
    EXPECT_EQ(units(form), "01 02|95012 1200000|9.438 10.5") << form;
  }
  EXPECT_THAT(units("id,population\na,1\na,2\n"), refused("line 3", "repeated from line 2"));
  EXPECT_THAT(units("id,population\na,0\n"), refused("line 2", "above 0"));
  EXPECT_THAT(units("id,population\na,1\nb,NA\n"), refused("line 3", "'population'"));
  EXPECT_THAT(units("id,lon,lat\na,4112,3202\n"), refused("x and y"));
  EXPECT_THAT(units("id,lon\na,4\n"), refused("'lat'"));
  EXPECT_THAT(units("size,height\n1,2\n"), refused("no column 'id'"));
  const UnitTable table = read_units(write("id,state,Income\na,NY,NA\nb,NJ,2\n"), {}, notes_);
  ASSERT_EQ(table.covariates.size(), 1U);
  EXPECT_EQ(listed(table.covariates.at("income")), "NA 2");
}

TEST_F(OtherTables, MatricesAreBareOrLabelled) {
  EXPECT_EQ(matrix("0 1.5\n  0.5   0\n"), "2x2 0 1.5 0.5 0||");
  EXPECT_EQ(matrix("0;1,5;2\n0,5;0;0\n"), "2x3 0 1.5 2 0.5 0 0||");
  EXPECT_EQ(matrix("2.5\n"), "1x1 2.5||");
  EXPECT_EQ(matrix("young,old\n0,1.5\n0.5,0\n"), "2x2 0 1.5 0.5 0||young old");
  EXPECT_EQ(matrix("young,0,1.5\nold,0.5,0\n"), "2x2 0 1.5 0.5 0|young old|");
  EXPECT_EQ(matrix("stage,young,old\nold,0.5,0\nyoung,0,1.5\n"),
            "2x2 0 1.5 0.5 0|young old|young old");
  EXPECT_EQ(matrix(",1,2\n1,0,1.5\n2,0.5,0\n"), "2x2 0 1.5 0.5 0|1 2|1 2");
  EXPECT_THAT(matrix("0,1,2\nx,0,1\n1,1,1\n"), refused("line 2", "'x'"));
  EXPECT_THAT(matrix("0,1\n1,\n"), refused("line 2", "--empty-cells"));
  EXPECT_THAT(matrix("0,1\n1,0,2\n1,2,3\n"), refused("cells"));
}

TEST_F(OtherTables, CovariatesAreLinedUpWithTheCounts) {
  const auto rain = [&](const std::vector<std::string>& times) {
    const std::string path =
        write("date,Rain\n2010-01-11,3\n2009-12-28,1\n2010-01-04,2\n2010-01-18,4\n2010-01-25,NA\n");
    return outcome(
        [&] { return listed(read_time_covariates(path, times, {}, notes_).at("rain")); });
  };
  EXPECT_EQ(rain({"2010-W01", "2010-W02"}), "2 3 4");
  EXPECT_THAT(rain({"2009-W52", "2009-W53"}), refused("no row for the time 2009-W52"));
  EXPECT_THAT(rain({"2010-W03", "2010-W04"}), refused("line 6", "'NA'"));

  const auto pairs = [&](std::string_view bytes, const std::string& name) {
    return listed(read_pair_covariates(write(bytes), ids_, {}, notes_).at(name));
  };
  EXPECT_EQ(pairs("from,to,Flow\n1,2,5\n2,1,6\n1,3,7\n", "flow"), "0 5 7 6 0 0 7 0 0");
  EXPECT_EQ(pairs("from,to\n1,2\n", "linked"), "0 1 0 1 0 0 0 0 0");
  EXPECT_THROW(pairs("from,to,flow\n1,2,5\n1,2,6\n", "flow"), InputError);
}

}  // namespace
}  // namespace epiweave
