// Times the steps of one chain of the main model: their work and critical path, and their speed on
// 1 and 2 threads. It checks that draws are the same on 1, 2 and 16.
//
//   benchmark_step WARMUP STEPS OPTION=VALUE...

#include <fmt/format.h>
#include <tbb/global_control.h>
#include <tbb/task_arena.h>

#include <algorithm>
#include <numeric>
#include <optional>
#include <string>
#include <vector>

#include "families/two_component.hpp"
#include "models/two_component/likelihood/parallel.hpp"
#include "models/two_component/sampler/move.hpp"

namespace epiweave::two_component {
namespace {

constexpr int kTurns = 3, kMostThreads = 16;

struct Run {
  double seconds;
  std::vector<double> last_draw;
};

using Stages = std::vector<std::vector<double>>;

/// Every turn runs the same tasks, and the longest of many is mostly the one that the machine
/// interrupted. So each task counts with its least time.
void keep_least(Stages& least, const Stages& seen) {
  if (least.empty()) least = seen;
  for (std::size_t k = 0; k < least.size(); ++k) {
    std::ranges::transform(least[k], seen.at(k), least[k].begin(),
                           [](double a, double b) { return std::min(a, b); });
  }
}

double work_over_critical_path(const Stages& stages) {
  double work = 0, path = 0;
  for (const std::vector<double>& tasks : stages) {
    work = std::accumulate(tasks.begin(), tasks.end(), work);
    path += std::ranges::max(tasks);
  }
  return work / path;
}

void measure(const Model& model, std::size_t warmup, std::size_t steps) {
  const tbb::global_control limit(tbb::global_control::max_allowed_parallelism, kMostThreads);
  const std::unique_ptr<Chain> warm = model.start(Random(1));
  tbb::task_arena(2).execute([&] {
    for (std::size_t step = 0; step < warmup; ++step) warm->step({step, warmup});
  });
  const Bytes saved = to_bytes(*warm);
  const auto run = [&](int threads, Stages* stages = nullptr) {
    return tbb::task_arena(threads).execute([&] {
      const std::unique_ptr<Chain> chain = model.start(Random(1));
      from_bytes(saved, *chain);
      // The first step after a restore also rebuilds what a checkpoint leaves out.
      chain->step({warmup, warmup});
      std::optional<TaskMeter> meter;
      if (stages != nullptr) meter.emplace();
      Stopwatch stopwatch;
      for (std::size_t step = 1; step <= steps; ++step) chain->step({warmup + step, warmup});
      const double seconds = stopwatch.lap();
      if (meter) {
        meter->lap(true);
        *stages = std::move(meter->stages);
      }
      return Run{seconds / static_cast<double>(steps), chain->draw().values};
    });
  };

  const Run many = run(kMostThreads);
  double one = 1e9, two = 1e9, ratio = 0;
  Stages least;
  bool identical = true;
  for (int turn = 0; turn < kTurns; ++turn) {
    const Run serial = run(1), shared = run(2);
    one = std::min(one, serial.seconds);
    two = std::min(two, shared.seconds);
    identical =
        identical && serial.last_draw == many.last_draw && shared.last_draw == many.last_draw;
    Stages seen;
    run(1, &seen);
    ratio = std::max(ratio, work_over_critical_path(seen));
    keep_least(least, seen);
  }
  fmt::print(
      "a step takes {:.1f} ms on 1 thread and {:.1f} ms on 2: {:.2f} x; work over critical path "
      "{:.1f}, or {:.1f} in the best single turn; identical draws on 1, 2 and {} threads: {}\n",
      1000 * one, 1000 * two, one / two, work_over_critical_path(least), ratio, kMostThreads,
      identical);
}

void benchmark(const std::vector<std::string>& words) {
  const ModelFamily& family = two_component_family();
  Options options;
  for (std::size_t k = 2; k < words.size(); ++k) {
    const std::size_t equals = words[k].find('=');
    options.set(words[k].substr(0, equals), words[k].substr(equals + 1));
  }
  options.add_defaults(family.data_options()).add_defaults(family.model_options());
  std::vector<std::string> notes;
  measure(*family.bind(options, family.read(options, notes)), std::stoul(words.at(0)),
          std::stoul(words.at(1)));
}

}  // namespace
}  // namespace epiweave::two_component

int main(int count, char** words) try {
  epiweave::two_component::benchmark({words + 1, words + count});
  return 0;
} catch (const std::exception& error) {
  std::fputs(error.what(), stderr);
  return 1;
}
