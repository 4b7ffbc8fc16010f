#include <gmock/gmock.h>

#include <cmath>
#include <sstream>

#include "base/archive.hpp"
#include "base/csv.hpp"
#include "base/error.hpp"
#include "base/options.hpp"
#include "base/tree.hpp"

namespace epiweave {
namespace {

using testing::HasSubstr;
using testing::ThrowsMessage;

TEST(Archive, RestoresATreeAndRefusesEveryTruncation) {
  Tree tree;
  tree["data"]["counts"] = Array::matrix("time", "unit", 2, 1, {3, NAN});
  tree["data"]["unit"] = Array::labels("unit", {"01001"});
  const Bytes bytes = to_bytes(tree);
  Tree restored;
  from_bytes(bytes, restored);
  EXPECT_EQ(restored, tree);
  for (std::size_t size = 0; size < bytes.size(); ++size) {
    EXPECT_THROW(from_bytes(std::span(bytes).first(size), restored), std::runtime_error);
  }
}

TEST(Options, AnErrorNamesWhereTheValueCameFrom) {
  Options options;
  options.set("draws", Options::Entry{{"2.5"}, "run.ini, line 3", true});
  EXPECT_THAT([&] { options.integer("draws", 1, 10); },
              ThrowsMessage<InputError>(HasSubstr("run.ini, line 3: --draws: '2.5'")));
}

TEST(Options, TheLastAssignmentOfAKeyWins) {
  const Options options{{"fix", "a=1"}, {"fix", "b = 2,3"}, {"fix", "A=4"}};
  const auto values = options.assignments("fix", {"a", "b"});
  EXPECT_EQ(values.at("a"), "4");
  EXPECT_EQ(options.reals_in("fix", values.at("b")), (std::vector<double>{2, 3}));
  EXPECT_THROW(options.assignments("fix", {"a"}), InputError);
}

TEST(Csv, TextStaysText) {
  std::ostringstream out;
  write_csv_row(out, {"=1+1", "-2.5", "a,\"b\"", csv_number(NAN), csv_number(1000000)});
  EXPECT_EQ(out.str(), "'=1+1,-2.5,\"a,\"\"b\"\"\",NA,1000000\n");
}

}  // namespace
}  // namespace epiweave
