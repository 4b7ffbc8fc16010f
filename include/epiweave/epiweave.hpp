#pragma once

// Results, and fits as the command line runs them; epiweave/fit.hpp has fits of counts in memory.
// See docs/library.md. Call the library from one thread at a time.

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

#include "epiweave/error.hpp"

namespace epiweave {
inline namespace v1 {

/// Such as "0.1.0".
EPIWEAVE_API std::string version();

/// Runs `epiweave fit` with these words, such as {"--counts", "cases.csv", "--out", "run.h5"}, in
/// this process and without MPI. It prints what the command prints. `--max-time` is refused.
EPIWEAVE_API void fit(const std::vector<std::string>& words);

/// One row of `epiweave summary`. A figure that is undefined is NaN.
struct ParameterSummary {
  std::string name;
  double mean = 0;
  double sd = 0;
  double median = 0;
  double hpd_low = 0;  ///< Of the 95% interval.
  double hpd_high = 0;
  double mcse_mean = 0;
  double ess_bulk = 0;
  double ess_tail = 0;
  double rhat = 0;
};

/// One row of `epiweave export --what edges`.
struct EdgeProbability {
  std::string from;
  std::string to;
  double probability = 0;
};

/// One row of `epiweave forecast`.
struct ForecastQuantile {
  std::string location;
  std::size_t horizon = 0;  ///< From 1.
  std::string time;         ///< Labelled as the counts are.
  double level = 0;
  double value = 0;
};

/// The result of a fit, in a file or in memory. Copies share it.
class EPIWEAVE_API FitResult {
 public:
  explicit FitResult(const std::string& path);

  bool converged() const;
  const std::vector<ParameterSummary>& parameters() const;
  /// What `epiweave summary --json` prints.
  std::string summary_json() const;
  /// `draws(name)[chain][draw]` of one scalar or element, such as "migration" or "lambda_t[20]".
  std::vector<std::vector<double>> draws(const std::string& name) const;

  /// False if the fit stopped early, and can be resumed.
  bool finished() const;
  std::size_t chains() const;
  std::size_t draws_per_chain() const;
  /// All that `draws` takes.
  std::vector<std::string> names() const;
  /// The units' ids, in the order of the fit.
  std::vector<std::string> units() const;
  /// What `epiweave summary` prints.
  std::string summary_text() const;
  /// Every pair with a probability above 0, the likeliest first.
  std::vector<EdgeProbability> edges() const;
  /// For each of `edges`, its probability without the pair's counts. NaN in older results.
  std::vector<double> edge_prior_probabilities() const;
  /// For each unit, and then for their sum. The seed is by default that of the fit.
  std::vector<ForecastQuantile> forecast(std::size_t horizon,
                                         std::optional<std::uint64_t> seed = {}) const;
  /// All that `csv` takes, such as "draws", "lambda" and "fitted".
  std::vector<std::string> tables() const;
  /// What `epiweave export --what` prints.
  std::string csv(const std::string& table) const;
  /// The page of `epiweave report`. It forecasts 8 steps if the model can, or else `horizon`.
  std::string report(const std::string& title, std::optional<std::size_t> horizon = {}) const;
  /// Writes a result file, which every command takes. Only `force` overwrites.
  void save(const std::string& path, bool force = false) const;

  /// For the library's own use.
  struct Contents;
  explicit FitResult(std::shared_ptr<const Contents> contents);

 private:
  std::shared_ptr<const Contents> contents_;
};

}  // namespace v1
}  // namespace epiweave
