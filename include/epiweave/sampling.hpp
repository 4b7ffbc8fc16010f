#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>

#include "epiweave/error.hpp"

namespace epiweave {
inline namespace v1 {

/// With the model and the data, all that decides a fit's draws. Each field is the option of
/// `epiweave fit` that has its name. What is left unset is the model's choice, or that of the run
/// that is resumed.
struct SamplingSettings {
  std::optional<std::uint64_t> seed;  ///< By default 1.
  std::optional<std::size_t> chains;  ///< By default 4.
  std::optional<std::size_t> warmup;  ///< Steps per chain.
  std::optional<std::size_t> draws;   ///< Kept per chain.
  std::optional<std::size_t> thin;

  // In place of `draws`: sample until every monitored quantity meets these. With neither,
  // a fit runs until it has converged or can say why it will not.
  std::optional<double> target_ess;
  std::optional<double> max_rhat;
  std::optional<std::size_t> max_draws;

  /// A result file of the same model on these or fewer rows, whose chains and tuning to start from.
  std::string start_from{};

  /// Throws an Error for a value out of range, or for both `draws` and a target.
  EPIWEAVE_API void validate() const;
};

}  // namespace v1
}  // namespace epiweave
