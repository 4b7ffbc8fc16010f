#pragma once

// The library interface of epiweave; see docs/library.md. Call it from one thread at a time.

#include <cstddef>
#include <memory>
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

/// The result file of a fit.
class EPIWEAVE_API FitResult {
 public:
  explicit FitResult(const std::string& path);

  bool converged() const;
  const std::vector<ParameterSummary>& parameters() const;
  /// What `epiweave summary --json` prints.
  std::string summary_json() const;
  /// `draws(name)[chain][draw]` of one scalar or element, such as "migration" or "lambda_t[20]".
  std::vector<std::vector<double>> draws(const std::string& name) const;

 private:
  struct Contents;
  std::shared_ptr<const Contents> contents_;
};

}  // namespace v1
}  // namespace epiweave
