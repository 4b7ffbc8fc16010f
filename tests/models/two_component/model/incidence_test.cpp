#include <cmath>

#include "models/two_component/fixtures.hpp"
#include "models/two_component/model.hpp"

namespace epiweave::two_component {
namespace {

TEST(RecentIncidence, ItIsTheLastMonthsMeanOfWhatWasReported) {
  Data data = ring_frame(2, 6);
  data.counts = {1, 3, 2, NAN, NAN, NAN, NAN, NAN, 8, 12, 0, 0, 5, 5};
  // A month is two rows.
  const RecentIncidence incidence(data, {0.5, 1.5}, 26, 5);
  const std::vector<double> means{2, 2.4, 4, 4, 10, 5, 2.5};
  double centre = 0;
  for (std::size_t t = 0; t < 5; ++t) centre += std::log1p(means[t]) / 5;
  for (std::size_t t = 1; t <= means.size(); ++t)
    EXPECT_NEAR(incidence.at(t), std::log1p(means[t - 1]) - centre, 1e-12) << t;
  EXPECT_NEAR(incidence.fitted().at(4), incidence.at(5), 1e-12);

  std::vector<double> path(14, 999);
  path.insert(path.end(), {20, 30});
  EXPECT_NEAR(incidence.at(8, path), std::log1p(15) - centre, 1e-12);
}

/// Waves from 20 to 1,100 cases, with independent shocks whose sd is a power of the wave's height.
Data waves(double power) {
  Data data = ring_frame(12, 200);
  Random random(1);
  for (std::size_t k = 0; k < data.counts.size(); ++k) {
    const std::size_t t = k / 12;
    const double height = 2 * std::sin(static_cast<double>(t) / 16);
    data.counts[k] =
        random.poisson(data.by_unit["population"][k % 12] / 1.5 *
                       std::exp(5 + height + random.normal(0, 0.2 * std::exp(power * height))));
  }
  return data;
}

const std::string kFit = "shocks graph=none fix=lambda=0.001 period=26 ";

TEST(IncidenceScaling, AFitLearnsThePower) {
  for (const double power : {-0.3, 0.0}) {
    const TwoComponentModel model(options_from(kFit + "incidence-scaling"), waves(power));
    const std::vector<double> powers =
        trace(model, sample(model, 1, {150, 300, 1}), "incidence_power")[0];
    const double sd = std::sqrt(sample_variance(powers));
    EXPECT_LT(sd, 0.03);
    EXPECT_NEAR(sample_mean(powers), power, 3.5 * sd);
  }
}

TEST(IncidenceScaling, ItPredictsHeldOutRowsBetter) {
  const auto score = [](const std::string& more) {
    const TwoComponentModel model(options_from(kFit + "holdout=60 " + more), waves(-0.4));
    return model.derive(sample(model, 1, {100, 100, 1}), Random(1))
        .at("holdout", "log_score")
        .numbers[0];
  };
  EXPECT_LT(score("incidence-scaling"), score("") - 0.05);
}

}  // namespace
}  // namespace epiweave::two_component
