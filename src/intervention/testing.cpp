#include "intervention/testing.hpp"

#include <tbb/parallel_for.h>

#include <algorithm>
#include <numeric>

#include "intervention/highest.hpp"

namespace epiweave {
namespace {

struct TestRecord {
  std::vector<double> tests, positives;
};

double total_of(const std::vector<double>& values) {
  return std::accumulate(values.begin(), values.end(), 0.0);
}

std::size_t greedy_place(const TestRecord& record, Random& random) {
  std::vector<double> shares = record.positives;
  for (std::size_t k = 0; k < shares.size(); ++k) shares[k] /= std::max(record.tests[k], 1.0);
  return highest_place(shares, random);
}

std::size_t thompson_place(const TestRecord& record, Random& random) {
  const double positives = total_of(record.positives);
  const double prior_negatives = (total_of(record.tests) - positives + 1) / (positives + 1);
  std::vector<double> drawn(record.tests.size());
  for (std::size_t k = 0; k < drawn.size(); ++k) {
    drawn[k] = random.beta(1 + record.positives[k],
                           prior_negatives + record.tests[k] - record.positives[k]);
  }
  return highest_place(drawn, random);
}

TestRecord run_campaign(std::span<const std::vector<double>> draws,
                        const std::vector<double>& truth, TestingPolicy policy,
                        const TestingSettings& settings, Random random) {
  const auto choose = [&](const TestRecord& known) {
    if (policy == TestingPolicy::kOracle) return highest_place(truth, random);
    if (policy == TestingPolicy::kThompson) return thompson_place(known, random);
    if (policy == TestingPolicy::kPosterior) {
      return highest_place(draws[random.below(draws.size())], random);
    }
    const bool explore = policy == TestingPolicy::kRandom || random.bernoulli(settings.epsilon);
    return explore ? random.below(truth.size()) : greedy_place(known, random);
  };
  TestRecord record{std::vector<double>(truth.size()), std::vector<double>(truth.size())};
  for (int day = 0; day < settings.days; ++day) {
    const TestRecord known = record;
    for (int left = settings.tests; left > 0; left -= settings.batch) {
      const std::size_t place = choose(known);
      const int tests = std::min(left, settings.batch);
      record.tests[place] += tests;
      record.positives[place] += static_cast<double>(random.binomial(tests, truth[place]));
    }
  }
  return record;
}

}  // namespace

TestingOutcome simulate_testing(std::span<const std::vector<double>> prevalence,
                                TestingPolicy policy, const TestingSettings& settings,
                                Random& random) {
  const std::uint64_t seed = random();
  std::vector<TestRecord> records(settings.replicates);
  tbb::parallel_for(std::size_t{0}, records.size(), [&](std::size_t k) {
    records[k] = run_campaign(prevalence, prevalence[k * prevalence.size() / records.size()],
                              policy, settings, Random(seed, k));
  });
  TestingOutcome outcome{{}, std::vector<double>(prevalence[0].size())};
  for (const TestRecord& record : records) {
    outcome.found.push_back(total_of(record.positives));
    for (std::size_t k = 0; k < outcome.share.size(); ++k) outcome.share[k] += record.tests[k];
  }
  const double tests = total_of(outcome.share);
  for (double& share : outcome.share) share /= tests;
  return outcome;
}

}  // namespace epiweave
