// Fits counts held in memory, and prints the draws. Ctrl-C stops it with the draws so far.

#include <atomic>
#include <csignal>
#include <epiweave/fit.hpp>
#include <iostream>

std::atomic<bool> stop = false;

int main(int argc, char** argv) {
  epiweave::FitData data;
  data.counts.units = {"a", "b", "c"};
  data.counts.values = {1, 2, 2, 5, 3, 5, 4, 6, 1, 7, 2, 3, 3, 5, 0, 2, 8, 4};  // Row by row.
  data.units = {{"a", "b", "c"}, {}, {{"population", {900, 1200, 500}}}};

  epiweave::TwoComponentSettings model;
  model.family = epiweave::CountFamily::kNegbin;
  model.priors["migration"] = epiweave::Prior::beta(1, 4);
  epiweave::SamplingSettings sampling;
  sampling.draws = argc > 1 ? std::stoul(argv[1]) : 500;

  std::signal(SIGINT, [](int) { stop = true; });
  epiweave::FitControl control;
  control.interrupted = [] { return stop.load(); };
  control.on_progress = [](const epiweave::FitProgress& now) { std::cerr << now.status << '\n'; };

  const epiweave::FitResult result = epiweave::fit(data, model, sampling, control);
  if (result.draws_per_chain() > 0) std::cout << result.csv("draws");
  return result.finished() ? 0 : 75;
}
