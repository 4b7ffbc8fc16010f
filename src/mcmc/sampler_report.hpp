#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

namespace epiweave {

/// The time that one algorithm of a sampler has taken since warm-up ended.
struct MoveTime {
  std::string name;
  bool enabled = true;
  double seconds = 0;

  template <class Archive>
  void archive(Archive& archive) {
    archive(name, enabled, seconds);
  }
};

/// What a chain says of its sampler. Empty for a sampler that has no choices to make.
struct SamplerReport {
  std::map<std::string, double> plan;  ///< Settings by name, the same in every chain.
  std::vector<MoveTime> moves;
  /// How often the chain was resumed from a checkpoint whose tuning no longer fitted.
  std::uint64_t retunings = 0;

  template <class Archive>
  void archive(Archive& archive) {
    archive(plan, moves, retunings);
  }
};

}  // namespace epiweave
