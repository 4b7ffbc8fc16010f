#pragma once

// The part of `inspect` that says how concentrated the cases are.

#include <optional>

#include "cli/network_tools.hpp"
#include "input/counts.hpp"
#include "spatial/lorenz.hpp"

namespace epiweave {

/// `--events` and its settings, `--plot` and `--force`.
std::vector<OptionSpec> concentration_options();
/// The value of `--top`.
std::size_t hotspots_wanted(const Options& options);

/// For a `--counts` that could not be read: the same options with that file as `--events`, if it
/// plainly lists events, as the Hawkes model allows.
std::optional<Options> counts_as_events(Options options);

/// All of `inspect --events`: text, `--json`, or the hotspot map as `--csv`; and `--plot`.
void inspect_events(const Options& options);

/// Lorenz curves over the units of a count table. There are none with one unit or no cases.
class CountConcentration {
 public:
  CountConcentration(const CountTable& counts, const Options& options);

  /// Null if there are no curves.
  Findings findings() const;
  /// Lines for standard output.
  std::string text() const;
  /// Writes `--plot`, if that is set.
  void plot(const Options& options) const;

 private:
  std::vector<std::string> units_;
  std::size_t top_;
  std::optional<LorenzCurve> by_unit_, by_population_;
};

}  // namespace epiweave
