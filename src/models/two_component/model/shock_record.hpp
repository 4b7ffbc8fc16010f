#pragma once

#include <cstdint>
#include <vector>

#include "base/archive.hpp"
#include "models/two_component/model/record.hpp"

namespace epiweave::two_component {

/// What a chain keeps of the shocks after warm-up, since a draw has no room for them: their running
/// moments, and a few whole states at even intervals, for checks and forecasts.
class ShockRecord {
 public:
  /// `draw` makes the draw of `state`, if that is wanted.
  void add(const Spec& spec, const State& state, const std::function<Draw()>& draw);

  double count() const { return static_cast<double>(count_); }
  /// Of the logarithm of each ShockFactor: [(time - 1) * units + unit].
  const std::vector<double>& sums() const { return sums_; }
  const std::vector<double>& squares() const { return squares_; }

  std::size_t kept() const { return kept_.size(); }
  State state(std::size_t k, const Recorder& recorder) const;

  void archive(Archive& archive) { archive(count_, every_, sums_, squares_, kept_); }

 private:
  /// Shocks are rounded to 16 bits, far within their posterior spread.
  struct Kept {
    Draw draw;
    double scale = 0;
    std::vector<std::int16_t> shocks;

    void archive(Archive& archive) { archive(draw, scale, shocks); }
  };

  std::uint64_t count_ = 0, every_ = 1;
  std::vector<double> sums_, squares_;
  std::vector<Kept> kept_;
};

}  // namespace epiweave::two_component
