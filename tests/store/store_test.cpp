#include <gmock/gmock.h>

#include <cmath>
#include <iterator>

#include "mcmc/random.hpp"
#include "store/writer.hpp"
#include "support/scratch_folder.hpp"

namespace epiweave {
namespace {

using testing::HasSubstr;

std::string file_bytes(const std::string& path) {
  std::ifstream file(path, std::ios::binary);
  return {std::istreambuf_iterator<char>(file), {}};
}

class Store : public testing::Test {
 protected:
  Store() {
    layout_ = {{Variable::scalar("a"), Variable::vector("b", "time", 40),
                Variable::scalar("lp", "sample_stats")},
               "graph",
               100'000};
    data_["observed_data"]["unit"] = Array::labels("unit", {"01001", "Köln"});
    data_["observed_data"]["counts"] = Array::matrix("time", "unit", 2, 2, {1, NAN, 3e9, 0});
    data_["observed_data"]["counts"].type = Array::Type::kInteger;
    derived_["graph"]["by_chain"] = Array::matrix("chain", "pair", 3, 0, {});
    derived_["holdout"]["rps"] = Array::scalar(0.25);
  }

  /// Appends in blocks of uneven length, with a checkpoint after each.
  void write(std::size_t draws, std::size_t widest_gap) {
    Random random(1);
    const OutputFile out(path_);
    FitWriter writer(out, layout_, draws_.size());
    do {
      const std::size_t rows = std::min(1 + random.below(700), draws - writer.draws());
      std::vector<std::vector<Draw>> block(draws_.size());
      for (std::size_t k = 0; k < rows * block.size(); ++k) {
        Draw draw{std::vector<double>(layout_.width()), {}};
        for (double& value : draw.values) value = random.uniform();
        for (std::size_t m = random.below(widest_gap); m < layout_.set_universe;) {
          draw.members.push_back(m);
          m += 1 + random.below(widest_gap);
        }
        block[k % 3].push_back(draw);
        draws_[k % 3].push_back(draw);
      }
      writer.append(block);
      FitRecord record;
      record.tallies.assign(3, {{"flip", 10, 4}});
      Provenance provenance;
      provenance.options = {{"fix", "a=1"}, {"fix", "b=2"}};
      writer.draft(provenance, record, data_, {}, {{1, 2}, {}, {3}});
      if (random.bernoulli(0.5)) writer.publish();
      writer.add_derived(derived_);
      writer.publish();
    } while (writer.draws() < draws);
  }

  bool reads_back(const std::string& path) const {
    const Result result(path);
    Tree all = derived_;
    all.merge(data_);
    bool same = result.data() == data_ && result.tree() == all &&
                result.draws() == draws_[0].size() &&
                result.provenance().options.list("fix") == std::vector<std::string>{"a=1", "b=2"} &&
                result.record().tallies[2][0].accepted == 4 && result.chain_state(2) == Bytes{3} &&
                result.chain_state(1).empty() && result.chain_state(0) == Bytes{1, 2};
    const ChainTraces trace = result.trace(7);
    for (std::size_t chain = 0; chain < 3 && same; ++chain) {
      for (std::size_t k = 0; k < result.draws(); ++k) {
        same = same && result.read(chain, k) == draws_[chain][k] &&
               trace[chain][k] == draws_[chain][k].values[7];
      }
    }
    std::vector<std::size_t> sets(3);
    result.for_each_set([&](std::size_t chain, const std::vector<std::uint32_t>& members) {
      same = same && members == draws_[chain].at(sets[chain]++).members;
    });
    std::size_t rows = 0;
    result.for_each_value(7, 2, [&](std::span<const double> values) {
      const Draw& draw = draws_.at(rows / result.draws())[rows % result.draws()];
      same = same && std::ranges::equal(values, std::span(draw.values).subspan(7, 2));
      ++rows;
    });
    return same && sets == std::vector(3, result.draws()) && rows == 3 * result.draws();
  }

  ScratchFolder folder_;
  std::string path_ = folder_ / "run.h5";
  Layout layout_;
  Tree data_, derived_;
  std::vector<std::vector<Draw>> draws_{3};
};

TEST_F(Store, ReadsBackManyDraws) {
  write(1500, 90'000);
  EXPECT_TRUE(reads_back(path_));
  EXPECT_EQ(std::distance(std::filesystem::directory_iterator(folder_ / ""), {}), 1);
}

TEST_F(Store, ReadsBackLargeSets) {
  write(5, 10);
  EXPECT_TRUE(reads_back(path_));
}

TEST_F(Store, ReadsBackNoDraws) {
  write(0, 10);
  EXPECT_TRUE(reads_back(path_));
}

TEST_F(Store, DamageIsRefusedOrHarmless) {
  write(20, 9000);
  const std::string whole = file_bytes(path_);
  std::size_t refused = 0;
  for (std::size_t at = 0; at < whole.size(); at += 397) {
    std::string bytes = whole;
    if (at % 2 == 0) {
      bytes[at] ^= 4;
    } else {
      bytes.replace(at, 512, 512, '\0');
    }
    const std::string path = folder_.write(fmt::format("damaged-{}.h5", at), bytes);
    const std::string error = input_error_of([&] { EXPECT_TRUE(reads_back(path)) << at; });
    if (error != "no error") ++refused;
    std::filesystem::remove(path);
  }
  EXPECT_GT(refused, whole.size() / 397 / 3);
  const std::string cut = folder_.write("cut.h5", whole.substr(0, whole.size() - 1));
  EXPECT_THAT(input_error_of([&] { reads_back(cut); }), HasSubstr("cut.h5 is damaged"));
}

TEST_F(Store, AFailedWriteKeepsTheOldFile) {
  write(3, 9000);
  Document document;
  document.tree["group"]["a"] = Array::reals("x", {1, 2});
  document.tree["group"]["b"] = Array::reals("x", {1, 2, 3});
  EXPECT_THROW(write_document(OutputFile(path_), document), std::logic_error);
  EXPECT_TRUE(reads_back(path_));
  EXPECT_EQ(std::distance(std::filesystem::directory_iterator(folder_ / ""), {}), 1);
}

TEST_F(Store, ADamagedScalarIsRefused) {
  const double period = 52.178571428571431;
  data_["constant_data"]["period"] = Array::scalar(period);
  write(3, 9000);
  std::string bytes = file_bytes(path_);
  const std::size_t at =
      bytes.find(std::string(reinterpret_cast<const char*>(&period), sizeof period));
  ASSERT_NE(at, std::string::npos);
  bytes[at + 6] ^= 1;
  const std::string path = folder_.write("damaged.h5", bytes);
  EXPECT_THAT(input_error_of([&] { const Result result(path); }),
              HasSubstr("period has changed its value"));
}

// Removing the lock's file does what a lock that is local to a node does: the next run gets one
// too.
TEST_F(Store, RunsThatBothHoldALockShareNoScratchFile) {
  const OutputFile first(path_);
  std::filesystem::remove(path_ + ".lock");
  EXPECT_NE(OutputFile(path_).scratch(), first.scratch());
}

TEST_F(Store, RemovesOnlyWhatDeadRunsLeft) {
  namespace fs = std::filesystem;
  const std::string own = OutputFile(path_).scratch();
  std::ofstream(own) << "killed here";
  const std::string live = folder_.write("run.h5.partial.elsewhere.0000abcd", "");
  const std::string dead = folder_.write("run.h5.partial.elsewhere.0000abce", "");
  const std::string users = folder_.write("run.h5.partial.notes", "");
  for (const std::string& old : {dead, users})
    fs::last_write_time(old, fs::last_write_time(old) - std::chrono::hours(2));
  const OutputFile out(path_);
  EXPECT_FALSE(fs::exists(own) || fs::exists(dead));
  EXPECT_TRUE(fs::exists(live) && fs::exists(users));
}

TEST_F(Store, ChecksThePath) {
  const auto error_for = [](const std::string& path) {
    return input_error_of([&] { const OutputFile out(path); });
  };
  EXPECT_THAT(error_for(folder_ / "absent/run.h5"), HasSubstr("its folder does not exist"));
  EXPECT_THAT(error_for(folder_ / "."), HasSubstr("not a regular file"));
  const OutputFile first(path_);
  std::filesystem::create_symlink("run.h5", folder_ / "link.h5");
  EXPECT_THAT(error_for(folder_ / "link.h5"), HasSubstr("another run is writing"));
}

}  // namespace
}  // namespace epiweave
