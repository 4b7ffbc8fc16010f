// The hot kernels on each instruction set, beside the core's peak rate of fused multiply-adds.
// Names are KERNEL/FAMILY/TARGET/UNITS. One unit stays in the first-level cache, and 400 are a pass
// over a problem of the usual size.

#include <benchmark/benchmark.h>

#include <array>
#include <string>

#include "kernels/kernels.hpp"
#include "kernels/target.hpp"
#include "mcmc/random.hpp"

#ifdef __x86_64__
#include <immintrin.h>
#endif

namespace epiweave {
namespace {

constexpr std::size_t kTimes = 608;

void report_rate(benchmark::State& state, const char* name, double per_iteration) {
  state.counters[name] = {per_iteration, benchmark::Counter::kIsIterationInvariantRate};
}

/// `flops` are per cell, counted in the vector source, with two for a fused multiply-add.
void run_kernel(benchmark::State& state, bool slopes, bool negbin, const std::string& target,
                double flops) {
  const Precision precision = target == "plain" ? Precision::kDouble : Precision::kSingle;
  const Kernels& math = kernels(precision, target);
  const auto units = static_cast<std::size_t>(state.range(0));
  Grid counts(precision, units, kTimes + kRowMultiple), neighbours(precision, units, kTimes);
  Grid shared(precision, 7, kTimes);
  Random random(1);
  for (std::size_t t = 0; t < kTimes; ++t) {
    shared.set(0, t, 1);
    shared.set(1, t, 3);
    shared.set(2, t, 0.35);
    for (std::size_t i = 0; i < units; ++i) {
      counts.set(i, kRowMultiple + t, random.poisson(8));
      neighbours.set(i, t, random.poisson(32));
    }
  }
  while (state.KeepRunning()) {
    for (std::size_t i = 0; i < units; ++i) {
      const UnitCells cells{kTimes,
                            shared.row(0),
                            counts.row(i, kRowMultiple),
                            counts.row(i, kRowMultiple - 1),
                            neighbours.row(i),
                            shared.row(1),
                            shared.row(2),
                            1,
                            1,
                            0.15,
                            negbin ? 0.3 : 0};
      benchmark::DoNotOptimize(
          slopes ? math.slopes(cells, shared.row(4), shared.row(5), shared.row(6)).fit
                 : math.fit(cells, shared.row(3), shared.row(3)));
    }
  }
  const auto cells = static_cast<double>(units * kTimes);
  report_rate(state, "cells", cells);
  if (target != "plain") report_rate(state, "flops", cells * flops);
}

#ifdef __x86_64__
// Twelve independent sums keep both multiply-add units busy.
constexpr int kSums = 12, kRounds = 1000;

[[gnu::target("avx2,fma")]] void peak_avx2(benchmark::State& state) {
  __m256 sums[kSums];
  for (int k = 0; k < kSums; ++k) sums[k] = _mm256_set1_ps(static_cast<float>(k));
  const __m256 half = _mm256_set1_ps(0.5F);
  while (state.KeepRunning()) {
    for (int round = 0; round < kRounds; ++round) {
#pragma GCC unroll 12
      for (__m256& sum : sums) sum = _mm256_fmadd_ps(sum, half, half);
    }
    benchmark::DoNotOptimize(sums);
  }
  report_rate(state, "flops", 2.0 * 8 * kSums * kRounds);
}

[[gnu::target("avx512f")]] void peak_avx512(benchmark::State& state) {
  __m512 sums[kSums];
  for (int k = 0; k < kSums; ++k) sums[k] = _mm512_set1_ps(static_cast<float>(k));
  const __m512 half = _mm512_set1_ps(0.5F);
  while (state.KeepRunning()) {
    for (int round = 0; round < kRounds; ++round) {
#pragma GCC unroll 12
      for (__m512& sum : sums) sum = _mm512_fmadd_ps(sum, half, half);
    }
    benchmark::DoNotOptimize(sums);
  }
  report_rate(state, "flops", 2.0 * 16 * kSums * kRounds);
}
#endif

void register_target(const std::string& target) {
#ifdef __x86_64__
  if (target == "AVX2") benchmark::RegisterBenchmark("peak/AVX2", peak_avx2);
  if (target == "AVX-512") benchmark::RegisterBenchmark("peak/AVX-512", peak_avx512);
#endif
  struct Case {
    const char* name;
    bool slopes, negbin;
    double flops;
  };
  for (const Case& c :
       {Case{"fit/poisson/", false, false, 30}, Case{"fit/negbin/", false, true, 42},
        Case{"slopes/poisson/", true, false, 41}, Case{"slopes/negbin/", true, true, 63}}) {
    benchmark::RegisterBenchmark((c.name + target).c_str(), run_kernel, c.slopes, c.negbin, target,
                                 c.flops)
        ->Arg(1)
        ->Arg(400);
  }
}

}  // namespace
}  // namespace epiweave

int main(int argc, char** argv) {
  for (const std::string& target : epiweave::vector_targets()) epiweave::register_target(target);
  epiweave::register_target("plain");
  benchmark::Initialize(&argc, argv);
  benchmark::RunSpecifiedBenchmarks();
}
