#include <algorithm>
#include <cmath>

#include "input/edges.hpp"
#include "input/files.hpp"
#include "input/shapes.hpp"

namespace epiweave {
namespace {

using testing::HasSubstr;

class Neighbours : public WithFiles {
 protected:
  /// As in "a-b b-c", or the error.
  std::string edges(const std::string& path, const std::string& units,
                    const Options& options = {}) {
    return outcome([&] {
      const std::vector<std::string> ids = split(units, ' ');
      std::vector<std::string> pairs;
      for (const Edge edge : read_graph(path, ids, options, notes_).edges()) {
        pairs.push_back(ids[std::min(edge.from, edge.to)] + "-" +
                        ids[std::max(edge.from, edge.to)]);
      }
      std::ranges::sort(pairs);
      return join(pairs, " ");
    });
  }
};

std::string square(const std::string& properties, double west, double south, double side) {
  return fmt::format(R"({{"properties": {{{0}}}, "geometry": {{"type": "Polygon", "coordinates": )"
                     R"([[[{1}, {2}], [{3}, {2}], [{3}, {4}], [{1}, {4}], [{1}, {2}]]]}}}})",
                     properties, west, south, west + side, south + side);
}

std::string collection(const std::vector<std::string>& features) {
  return R"({"features": [)" + join(features, ",") + "]}";
}

TEST_F(Neighbours, MinWeightAppliesToFlows) {
  const std::string flows = case_file("09-flows.csv");
  EXPECT_EQ(edges(flows, "A B C D", {{"min-weight", "1000"}}), "A-B B-C");
  const std::string two = write("from,to,km,flow\nA,B,9,1\nB,C,1,9\n");
  EXPECT_THAT(edges(two, "A B C", {{"min-weight", "5"}}), refused("--weight-column"));
  EXPECT_EQ(edges(two, "A B C", {{"min-weight", "5"}, {"weight-column", "Flow"}}), "B-C");
  edges(write("from,to\nA,B\n"), "A B", {{"min-weight", "5"}});
  EXPECT_THAT(warnings(), HasSubstr("--min-weight has no effect"));
  EXPECT_EQ(edges(flows, "A B C", {{"drop-units", "D"}}), "A-B A-C B-C");
}

TEST_F(Neighbours, InlaGalAndGeoJsonAgree) {
  for (const char* name : {"15-inla.graph", "15-queen.gal", "15-shapes.geojson"}) {
    EXPECT_EQ(edges(case_file(name), "1 2 3 4 5 6 7 8 9 10"),
              "1-2 2-3 3-4 4-5 5-6 6-7 7-8 8-9 9-10");
    EXPECT_EQ(warnings(), "");
    EXPECT_EQ(read_named_graph(case_file(name), {}, notes_).graph.edge_count(), 9U) << name;
  }
}

TEST_F(Neighbours, NumberedNodesArePositionsWhereTheyAreNoIds) {
  for (const char* text : {"3\n1 1 3\n2 0\n3 1 1\n", "# from 0\n3\n0 1\n2\n1 0\n\n2 1\n0\n"}) {
    EXPECT_EQ(edges(write(text), "a b c"), "a-c");
    EXPECT_THAT(warnings(), HasSubstr("order of the units"));
    EXPECT_THAT(edges(write(text), "a b"), refused("3 nodes"));
    EXPECT_EQ(edges(write(text), "a b", {{"units", write("id\nb\nc\na\n", "units.csv")}}), "a-b");
  }
  EXPECT_EQ(edges(write("0 2 towns NAME\nb 1\na\na 1\nb\n"), "a b"), "a-b");
  EXPECT_THAT(edges(write("2\n1 1 7\n2 0\n", "g.graph"), "a b"), refused("line 2", "'7'"));
  EXPECT_THAT(edges(write("2\n1 1 2\n", "g.gal"), "a b"), refused("ends"));
}

TEST_F(Neighbours, OutlinesTouchWithoutSharingACorner) {
  const std::string path =
      write(collection({square(R"("n": "a")", 0, 0, 4), square(R"("n": "b")", 4, 1, 1),
                        square(R"("n": "c")", 1, 1, 1), square(R"("n": "d")", 5.001, 1, 1),
                        square(R"("n": "e")", 20, 0, 1), square(R"("n": "e")", -1, -1, 1)}));
  EXPECT_EQ(edges("borders", "a b c d e", {{"shapes", path}}), "a-b a-c a-e");
  EXPECT_THAT(edges(path, "a z"), refused("no outline for 'z'"));
}

TEST_F(Neighbours, OutlinesAreMatchedByThePropertyThatFits) {
  const std::string path = write(collection({square(R"("fid": 2, "key": 1)", 0, 0, 2),
                                             square(R"("fid": 1, "key": 2)", 10, 0, 2)}),
                                 "shapes.json");
  Options options{{"counts", write("t,01,02\n1,1,1\n")}, {"shapes", path}};
  EXPECT_EQ(read_counts(options, notes_).unit_table->lon, (std::vector{1.0, 11.0}));
  EXPECT_THAT(warnings(), HasSubstr("'fid' fits as well"));
  options.set("shape-id", "fid");
  EXPECT_EQ(read_counts(options, notes_).unit_table->lon, (std::vector{11.0, 1.0}));
  EXPECT_THAT(edges(write(collection({square(R"("id": "a")", 5e5, 5e6, 9)})), "a"),
              refused("ogr2ogr"));
  EXPECT_THAT(edges(write(R"({"features": [{"geometry": {"type": "Polygon"}}]})"), "a"),
              refused("feature 1"));
}

TEST(Outlines, TheCentroidLeavesOutHolesAndCrossesTheDateLine) {
  const auto ring = [](double west, double side, bool hole) {
    return Ring{
        {{west, -side / 2}, {west + side, -side / 2}, {west + side, side / 2}, {west, side / 2}},
        hole};
  };
  EXPECT_NEAR(centroid({ring(0, 4, false), ring(0, 2, true)}).lon, (16 * 2 - 4 * 1) / 12.0, 1e-12);
  EXPECT_NEAR(std::abs(centroid({ring(178, 2, false), ring(-180, 2, false)}).lon), 180, 1e-12);
}

TEST_F(Neighbours, GermanOutlinesGiveTheKnownBordersAndCentroids) {
  const std::string data = shared_data() + "germany/";
  if (!std::filesystem::exists(data)) GTEST_SKIP() << "there is no " << data;
  const UnitTable units =
      read_units(data + "districts.csv", {{"shapes", data + "districts.geojson"}}, notes_);
  // The two files differ a little. In the outlines, Stade reaches across the Elbe and shares
  // corners with two more districts, while Karlsruhe and the Enzkreis share none.
  Graph known = read_graph(data + "borders.csv", units.ids, {}, notes_);
  const auto at = [&](const char* id) {
    return static_cast<int>(std::ranges::find(units.ids, id) - units.ids.begin());
  };
  known.add_edge(at("03359"), at("01051"));
  known.add_edge(at("03359"), at("01061"));
  known.remove_edge(at("08212"), at("08236"));
  EXPECT_EQ(touching(units.outlines).pair_indices(), known.pair_indices());
  const std::vector<Outline> simple = simplified(units.outlines);
  std::size_t points = 0, fewer = 0;
  for (std::size_t unit = 0; unit < units.ids.size(); ++unit) {
    for (const Outline* outline : {&units.outlines[unit], &simple[unit]}) {
      const LonLat centre = centroid(*outline);
      EXPECT_LT(std::hypot(centre.lon - units.lon[unit], centre.lat - units.lat[unit]), 0.03)
          << units.ids[unit];
    }
    for (const Ring& ring : units.outlines[unit]) points += ring.points.size();
    for (const Ring& ring : simple[unit]) fewer += ring.points.size();
  }
  EXPECT_LT(fewer, points / 2);
}

}  // namespace
}  // namespace epiweave
