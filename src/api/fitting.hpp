#pragma once

// The one way to a fit, which the command line and the installed library share.

#include "families/family.hpp"
#include "run/fit.hpp"

namespace epiweave {

inline bool names_file(const OptionSpec& spec) {
  return spec.kind == OptionSpec::Kind::kPath || spec.kind == OptionSpec::Kind::kPaths;
}

struct FitRequest {
  /// What the result stores, and a resumed run is compared with: `model`, its options with their
  /// defaults, and those of sampling.
  Options options;
  /// Data in memory. If absent, they are read from the files that the options name, or taken from
  /// the run that is resumed.
  std::optional<Tree> data{};
  /// For a caller that has typed settings; by default the model is bound from the options.
  std::function<std::unique_ptr<Model>(const Tree&)> bind{};
  FitOutput output{};
  bool resume = false;  ///< Go on with the run in `output.file`.
  /// Stop where a study's replicate would: no lengthening, no giving up, and no watch on edges.
  bool as_in_study = false;
  Limits limits{};
  /// Told what each draw holds, before the first.
  std::function<void(const Layout&)> on_layout{};
};

/// False if it stopped early.
bool perform_fit(World& world, FitRequest request, Progress& progress);

/// The options that a fit of this model takes.
std::vector<OptionSpec> fit_specs(const ModelFamily& family);
OptionSpec start_from_option();

/// `--draws` and a target exclude each other: the command line's beats a config file's. And a
/// config file's `warmup` is for a fresh start, unless that same file has `start-from`.
void settle_length(Options& options);
/// Throws an InputError if `path` is a file that `--start-from` or the options of `specs` read.
void refuse_input_as_output(const std::string& path, const Options& options,
                            const std::vector<OptionSpec>& specs);
/// Applies `--resume` and `--force`, and removes them. True if there is a run to go on with.
bool claim_output(const OutputFile& out, Options& options, Progress& progress);

}  // namespace epiweave
