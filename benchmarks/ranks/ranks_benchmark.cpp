// How busy a fit keeps many ranks, from measured costs.
//
//   benchmark_ranks RUN.h5 [RANKS [DRAWS]]
//
// It times a few steps of the chains in RUN.h5, and then has rank 0's own code take in, check,
// store and summarise copies of their draws and states, as if from a chain on each other rank.
// RUN.h5 may be short, but with shocks it needs a dozen draws for its states to have their size.
// Times are CPU seconds. The link and the disk are not measured, but taken to carry 1 GB/s each.

#include <fmt/format.h>

#include <ctime>
#include <filesystem>

#include "api/open_result.hpp"
#include "diagnostics/intervals.hpp"
#include "run/fit_saver.hpp"
#include "run/streams.hpp"
#include "run/threads.hpp"
#include "summary/summary.hpp"

namespace epiweave {
namespace {

constexpr double kBytesPerSecond = 1e9;

double cpu_of(const std::function<void()>& work) {
  const std::clock_t start = std::clock();
  with_threads(1, work);
  return static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
}

struct ChainCosts {
  double start = 0, save = 0;
  std::vector<double> steps;  ///< By chain.
};

ChainCosts time_chains(const Result& result, const Model& model) {
  constexpr std::size_t kSteps = 60, kMostChains = 4;
  ChainCosts costs;
  std::vector<std::unique_ptr<Chain>> chains(std::min(result.chains(), kMostChains));
  for (std::size_t c = 0; c < chains.size(); ++c) {
    costs.start = cpu_of([&] { chains[c] = model.start(chain_stream(1, c)); });
    from_bytes(result.chain_report(c).state, *chains[c]);
  }
  // Chains take turns, so that a slow spell of the machine is not taken for a slow chain. The first
  // step after a restore also rebuilds what a checkpoint leaves out.
  costs.steps.resize(chains.size());
  const std::size_t warmup = result.record().warmup;
  for (std::size_t k = 0; k <= kSteps; ++k) {
    for (std::size_t c = 0; c < chains.size(); ++c) {
      const double seconds = cpu_of([&] { chains[c]->step({warmup + k, warmup}); });
      if (k > 0) costs.steps[c] += seconds / kSteps;
    }
  }
  costs.save = cpu_of([&] { to_bytes(*chains[0]); });
  return costs;
}

/// The time of the slowest of `ranks` chains over the mean, if their times are normal with the
/// spread of these. NaN for one.
double slowest_chain(const std::vector<double>& times, std::size_t ranks) {
  // Blom's place for the largest, by bisection.
  const double above = 0.625 / (static_cast<double>(ranks) + 0.25);
  double z = 0;
  for (double jump = 4; jump > 1e-3; jump /= 2)
    z += std::erfc((z + jump) / std::sqrt(2.0)) / 2 > above ? jump : 0;
  return 1 + z * std::sqrt(sample_variance(times)) / sample_mean(times);
}

/// Through a message, as from another rank. Adds its size to `bytes`.
ChainReport received(ChainReport& sent, double& seconds, double& bytes) {
  const Bytes message = to_bytes(sent);
  ChainReport report;
  seconds += cpu_of([&] { from_bytes(Bytes(message), report); });
  bytes += static_cast<double>(message.size());
  return report;
}

void measure(const std::string& path, std::size_t ranks, std::size_t draws) {
  const std::size_t chains = ranks - 1;
  const Result result(path);
  if (ranks < 2) fail_input("it takes at least 2 ranks");
  if (result.draws() == 0) fail_input("{} has no draws", path);
  FitJob job{result.provenance(), result.data(), nullptr, {}};
  const double bind = cpu_of([&] { job.model = bind_model(result); });
  // A goal that any draws meet, since the check that passes is the one that looks at everything.
  job.plan = {1, chains, job.model->default_length().warmup, 1, draws, Goal{0, HUGE_VAL}};
  const ChainCosts chain = time_chains(result, *job.model);

  const OutputFile file(path + ".ranks.h5");
  const FitOutput out{&file};
  FitSaver saver(job, out, false);
  StopRule rule(job.model->layout(), job.plan, {.watches_edges = true}, 0);
  double storing = 0, draw_bytes = 0, receiving = 0, state_bytes = 0;
  DrawBlock block;
  FitSnapshot snapshot{result.record(), true, true, {}, {}};
  snapshot.record.threads = 1;
  // A chain that keeps no record has about the state of one that has just started from the run.
  const Handover handover = job.model->take_over(*job.model, result.record().warmup);
  const Bytes bare =
      to_bytes(*job.model->start_from(handover.note, result.saved_state(0), Random()));
  Random random(1);
  for (std::size_t c = 0; c < chains; ++c) {
    ChainReport made, saved = result.chain_report(c % result.chains());
    for (std::size_t k = 0; k < result.draws(); ++k)
      made.draws.push_back(result.read(c % result.chains(), k));
    while (made.draws.size() < draws)
      made.draws.push_back(made.draws[random.below(result.draws())]);
    made.draws.resize(draws);
    if (c >= kRecordingChains) saved.state = bare;
    block.push_back(received(made, storing, draw_bytes).draws);
    snapshot.chains.push_back(received(saved, receiving, state_bytes));
  }
  storing += cpu_of([&] {
    for (std::size_t c = 0; c < chains; ++c) {
      for (const Draw& draw : block[c]) rule.add(c, draw);
    }
    saver.append(std::move(block));
  });
  const double check = cpu_of([&] { rule.decide(draws); });
  const double publish = cpu_of([&] { saver.publish(DrawBlock(chains), std::move(snapshot)); });
  const double derive = cpu_of([&] { saver.finish(true, HUGE_VAL); });
  const double summary = cpu_of([&] { summarise(Result(file.path())); });
  // The whole file is taken to cross the link, and then to be written once or twice.
  const std::size_t size = std::filesystem::file_size(file.path());
  const double transfer =
      (size > out.largest_copied ? 2 : 3) * static_cast<double>(size) / kBytesPerSecond;
  std::filesystem::remove(file.path());

  const double step = sample_mean(chain.steps);
  const double work = step * static_cast<double>(job.plan.steps_for(draws));
  const double slowest = slowest_chain(chain.steps, chains);
  // Rank 0 has no chain, so these hold the others up only if they take longer. Checkpoints
  // are spaced to take 2% of the time. Of the checks, the first and the last look at everything.
  const double beside = storing + check + 0.02 * work;
  const double start = 2 * bind + chain.start;
  const double end = check + chain.save + receiving + publish + derive + summary + transfer;
  const auto row = [](const char* name, double seconds) {
    fmt::print("{:<52}{:8.2f} s\n", name, seconds);
  };
  fmt::print(
      "{} ranks, {} warm-up steps and {} draws. A draw has {:.1f} kB and the mean state {:.1f} "
      "MB.\n",
      ranks, job.plan.warmup, draws, draw_bytes / 1e3 / static_cast<double>(chains * draws),
      state_bytes / 1e6 / static_cast<double>(chains));
  row("One step", step);
  row("One chain's steps", work);
  row("Before them: the model and a chain's start", start);
  row("Beside them: all draws, a check, and checkpoints", beside);
  row("After them", end);
  row("  the last check", check);
  row("  receiving and writing the states", chain.save + receiving + publish);
  row("  deriving, and publishing", derive);
  row("  the summary", summary);
  row("  link and disk", transfer);
  const double running = static_cast<double>(chains) / static_cast<double>(ranks);
  const auto busy = [&](double sampling) {
    return 100 * running * work / (start + std::max(sampling, beside) + end);
  };
  fmt::print("Busy, if all chains are equally fast: {:.0f}%\n", busy(work));
  if (std::isnan(slowest)) return;
  fmt::print(
      "Busy, if the slowest takes {:.2f} times the mean, as this run's spread suggests: {:.0f}%\n",
      slowest, busy(slowest * work));
}

}  // namespace
}  // namespace epiweave

int main(int count, char** words) {
  try {
    if (count < 2 || count > 4)
      epiweave::fail_input("usage: benchmark_ranks RUN.h5 [RANKS [DRAWS]]");
    epiweave::measure(words[1], count > 2 ? std::stoul(words[2]) : 256,
                      count > 3 ? std::stoul(words[3]) : 100);
  } catch (const std::exception& error) {
    fmt::print(stderr, "{}\n", error.what());
    return 2;
  }
}
