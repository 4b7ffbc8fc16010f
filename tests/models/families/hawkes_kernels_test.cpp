#include <boost/math/distributions/gamma.hpp>
#include <boost/math/distributions/lognormal.hpp>
#include <boost/math/distributions/weibull.hpp>

#include "models/families/checks.hpp"
#include "models/hawkes/general_process.hpp"
#include "models/hawkes/posterior.hpp"

namespace epiweave::hawkes {
namespace {

constexpr std::array kKernels{Kernel::kExponential, Kernel::kGamma, Kernel::kWeibull,
                              Kernel::kLognormal};

Settings kernel_settings(Kernel kernel, std::optional<std::int64_t> population = {}) {
  Settings settings;
  settings.kernel = kernel;
  settings.population = population;
  return settings;
}

/// The density and the distribution function of the delay, by Boost.
std::pair<double, double> reference_delay(const Rates& rates, double age) {
  if (age <= 0) return {0, 0};
  const auto both = [&](const auto& law) { return std::pair(pdf(law, age), cdf(law, age)); };
  const double mean = 1 / rates.decay, shape = rates.shape;
  if (rates.kernel == Kernel::kWeibull) {
    return both(boost::math::weibull(shape, mean / std::tgamma(1 + 1 / shape)));
  }
  if (rates.kernel == Kernel::kLognormal) {
    return both(boost::math::lognormal(std::log(mean) - shape * shape / 2, shape));
  }
  return both(boost::math::gamma_distribution<>(shape, mean / shape));
}

/// The integral of the rate from `start`, stretch by stretch between the sorted `times`.
double integrated_rate(const std::vector<double>& times, const Rates& rates, double start,
                       double end) {
  double sum = 0;
  for (std::size_t count = 0; count <= times.size(); ++count) {
    const double from = count == 0 ? start : std::max(times[count - 1], start);
    const double to = count == times.size() ? end : std::max(times[count], start);
    double stretch = rates.background * (to - from);
    for (std::size_t k = 0; k < count && from < to; ++k) {
      stretch += rates.reproduction * (reference_delay(rates, to - times[k]).second -
                                       reference_delay(rates, from - times[k]).second);
    }
    sum += stretch * (1 - static_cast<double>(count) / rates.population);
  }
  return sum;
}

std::vector<double> some_times(Random& random) {
  std::vector<double> times(1 + random.below(20));
  for (double& time : times) {
    time = random.bernoulli(0.3) ? std::round(random.uniform(0, 9)) : random.uniform(0, 9);
  }
  std::ranges::sort(times);
  return times;
}

TEST(HawkesKernels, LikelihoodEqualsANaiveOneAndHasItsGradient) {
  Random random(1);
  for (int trial = 0; trial < 160; ++trial) {
    const Settings settings = kernel_settings(
        kKernels[trial % 4], trial % 8 < 4 ? std::nullopt : std::optional<std::int64_t>(20));
    const std::vector<double> times = some_times(random);
    const Posterior model(settings, data_tree(times, 0, 9));
    const ParameterValues values = model.parameters().draw(random);
    const Rates rates = rates_of(values, settings);
    double expected = -integrated_rate(times, rates, 0, 9);
    for (std::size_t k = 0; k < times.size(); ++k) {
      double rate = rates.background;
      for (const double past : times) {
        rate += rates.reproduction * reference_delay(rates, times[k] - past).first;
      }
      expected += std::log(rate * (1 - static_cast<double>(k) / rates.population));
      EXPECT_NEAR(general_background_probabilities({times, 0, 9}, rates)[k],
                  rates.background / rate, 1e-8);
    }
    EXPECT_NEAR(model.log_likelihood_at(values), expected, 1e-8) << trial;
    expect_gradient(model, values);
  }
}

TEST(HawkesKernels, ReduceToTheExponentialOne) {
  Random random(2);
  const Tree data = data_tree(some_times(random), 0, 9);
  const auto at = [&](const Settings& settings, const ParameterValues& values) {
    return Posterior(settings, data).log_likelihood_at(values);
  };
  const double plain = at({}, {0.7, 0.6, 2});
  EXPECT_NEAR(at(kernel_settings(Kernel::kGamma), {0.7, 0.6, 2, 1}), plain, 1e-9);
  EXPECT_NEAR(at(kernel_settings(Kernel::kWeibull), {0.7, 0.6, 2, 1}), plain, 1e-9);
  EXPECT_NEAR(at(kernel_settings(Kernel::kExponential, 1e14), {0.7, 0.6, 2}), plain, 1e-9);
  // No lognormal is exponential, so the two meet only without contagion.
  EXPECT_NEAR(at(kernel_settings(Kernel::kLognormal), {0.7, 0, 2, 1}), at({}, {0.7, 0, 2}), 1e-9);
}

TEST(HawkesKernels, SimulatedEventsMatchTheIntegralOfTheirRate) {
  // Their difference is a martingale, whose variance is the mean of the integral.
  Random random(3);
  const std::vector<double> past{0.2, 1.5, 1.9, 2};
  for (const Kernel kernel : kKernels) {
    const Rates rates = rates_of({0.5, 0.9, 0.8, 1.7}, kernel_settings(kernel, 15));
    double events = 0, integral = 0;
    for (int run = 0; run < 3000; ++run) {
      std::vector<double> times = simulate_after(past, rates, 2, 4, 100, random);
      events += static_cast<double>(times.size());
      times.insert(times.begin(), past.begin(), past.end());
      integral += integrated_rate(times, rates, 2, 4);
    }
    EXPECT_NEAR(events, integral, 4 * std::sqrt(integral));
  }
}

TEST(HawkesKernels, ThePopulationBoundsTheEvents) {
  Random random(4);
  const Rates rates = rates_of({5, 3, 1}, kernel_settings(Kernel::kExponential, 30));
  EXPECT_EQ(simulate_after({}, rates, 0, 1e9, 1000, random).size(), 30);
  EXPECT_THAT(complaint(hawkes_family(), "time\n1\n2\n3\n", {{"population", "2"}}),
              names_both("population", "3 events"));
}

}  // namespace
}  // namespace epiweave::hawkes
