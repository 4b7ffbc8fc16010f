#pragma once

#include <cstdint>
#include <string>

namespace epiweave {

/// Where a chain is in its run. Moves may tune themselves only while `warming()`.
struct Stage {
  std::size_t step = 0;  ///< From 0, warm-up included.
  std::size_t warmup = 0;

  bool warming() const { return step < warmup; }
};

/// How often one kind of move was proposed and accepted.
struct MoveTally {
  std::string name;
  double proposed = 0;
  double accepted = 0;

  template <class Archive>
  void archive(Archive& archive) {
    archive(name, proposed, accepted);
  }
};

}  // namespace epiweave
