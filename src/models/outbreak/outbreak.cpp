#include "models/outbreak/outbreak.hpp"

namespace epiweave {
namespace {

/// Welford's running mean and variance.
class RunningMean {
 public:
  void add(double value) {
    const double step = value - mean_;
    mean_ += step / ++count_;
    squares_ += step * (value - mean_);
  }
  SimulatedMean result() const {
    return {count_ > 0 ? mean_ : NAN,
            count_ > 1 ? std::sqrt(squares_ / (count_ - 1) / count_) : NAN};
  }

 private:
  double count_ = 0;
  double mean_ = 0;
  double squares_ = 0;
};

}  // namespace

OutbreakSummary summarise_outbreaks(const std::vector<OutbreakRun>& runs) {
  RunningMean size, if_extinct, if_established, duration;
  double extinct = 0;
  std::size_t unfinished = 0;
  for (const OutbreakRun& run : runs) {
    size.add(run.size);
    (run.extinct ? if_extinct : if_established).add(run.size);
    duration.add(run.duration);
    extinct += run.extinct ? 1 : 0;
    unfinished += run.finished ? 0 : 1;
  }
  const auto count = static_cast<double>(runs.size());
  const double share = extinct / count;
  return {{share, std::sqrt(share * (1 - share) / count)},
          size.result(),
          if_extinct.result(),
          if_established.result(),
          duration.result(),
          unfinished};
}

}  // namespace epiweave
