// The public data sets, as they are. These tests skip where the data are absent.

#include <cstdlib>

#include "models/families/checks.hpp"

namespace epiweave {
namespace {

class RealOutbreaks : public testing::Test {
 protected:
  void SetUp() override {
    const char* shared = std::getenv("EPIWEAVE_SHARED");
    folder_ = std::string(shared != nullptr ? shared : EPIWEAVE_SOURCE_DIR "/../shared") + "/data/";
    if (!std::filesystem::exists(folder_)) GTEST_SKIP() << "no real data in " << folder_;
  }

  /// The posterior mean of `name`, from a short chain.
  double estimate(const ModelFamily& family, const std::string& file, Options options,
                  const std::string& name, std::size_t steps) const {
    options.set("counts", folder_ + file);
    options = with_defaults(family, options);
    std::vector<std::string> notes;
    const auto model = family.bind(options, family.read(options, notes));
    return band_of(series_of(*model, sample_chain(*model, {steps, steps}), name)).mean;
  }

  std::string folder_;
};

// This one is held to JAGS, which gives 0.41: see benchmarks/models.
TEST_F(RealOutbreaks, MeningococcalEvents) {
  EXPECT_NEAR(estimate(hawkes_family(), "classic/meningococcal-events.csv", {{"last-time", "2557"}},
                       "reproduction", 500),
              0.41, 0.04);
}

TEST_F(RealOutbreaks, HagellochHasDelaysOfDays) {
  const double delay = estimate(sinr_family(), "classic/hagelloch.csv", {}, "mean_delay", 300);
  EXPECT_TRUE(delay > 2 && delay < 14) << delay;
}

TEST_F(RealOutbreaks, TheEhecWaveGrows) {
  EXPECT_GT(estimate(sir_family(), "classic/ehec-nrw.csv",
                     {{"first-time", "2011-W20"}, {"last-time", "2011-W30"}}, "reproduction", 300),
            1);
}

TEST_F(RealOutbreaks, MeaslesSpreadsToNearDistricts) {
  EXPECT_GT(estimate(gravity_family(), "germany/measles.csv",
                     {{"units", folder_ + "germany/districts.csv"},
                      {"first-time", "2011-W01"},
                      {"last-time", "2011-W12"}},
                     "distance_decay", 40),
            0.3);
}

}  // namespace
}  // namespace epiweave
