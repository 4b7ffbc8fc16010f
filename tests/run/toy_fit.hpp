#pragma once

#include <gtest/gtest.h>

#include "run/fit.hpp"
#include "run/streams.hpp"
#include "run/toy_family.hpp"

namespace epiweave {

inline FitJob toy_job(const std::string& fault, Options options) {
  options.set("model", "toy");
  options.set("fault", fault);
  FitJob job;
  Random random(1);
  job.data = ToyCatalogue::simulate(random).data;
  job.model = kToys.bind(options, job.data);
  job.plan = FitPlan::of(kToys.sampling(options), job.model->default_length());
  job.provenance.options = options;
  return job;
}

/// Resumes if `path` exists.
inline bool fit_toy(const FitJob& job, const std::string& path, World&& world = World()) {
  const OutputFile out(path);
  Progress progress;
  return run_fit(world, job, {&out}, out.exists() ? std::make_unique<Result>(path) : nullptr,
                 progress);
}

/// Compares the file with the chains run by hand.
inline void expect_plain_draws(const FitJob& job, const std::string& path, std::size_t draws) {
  const Result result(path);
  ASSERT_EQ(result.draws(), draws);
  for (std::size_t c = 0; c < job.plan.chains; ++c) {
    const auto chain = job.model->start(chain_stream(job.plan.seed, c));
    std::size_t step = 0;
    for (std::size_t k = 0; k < draws; ++k) {
      while (step < job.plan.warmup + (k + 1) * job.plan.thin)
        chain->step({step++, job.plan.warmup});
      ASSERT_EQ(result.read(c, k), chain->draw()) << "chain " << c << ", draw " << k;
    }
  }
}

}  // namespace epiweave
