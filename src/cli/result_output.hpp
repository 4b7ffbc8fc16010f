#pragma once

// What the commands that read a result file share.

#include <functional>
#include <iosfwd>
#include <optional>
#include <vector>

#include "api/products.hpp"
#include "cli/command.hpp"
#include "store/output_file.hpp"
#include "store/result.hpp"
#include "summary/forecast.hpp"

namespace epiweave {

/// The file of `--out`, or else standard output. It is checked at once, before any slow work.
class ResultOutput {
 public:
  /// `--out` and `--force`, after the command's own `specs`.
  static std::vector<OptionSpec> with_options(std::vector<OptionSpec> specs, std::string help);

  explicit ResultOutput(const Invocation& call);
  void write(const std::function<void(std::ostream&)>& print) const;

 private:
  std::optional<OutputFile> file_;
};

/// As open_result, but a study, or a run with no draws yet, is an InputError.
Result open_draws(const std::string& path);

/// Seeded by `--seed`, or else by the fit's own seed, and with the trajectories of `--samples`.
QuantileForecast forecast_fit(const Model& model, const Result& result, std::size_t horizon,
                              const Options& options);

}  // namespace epiweave
