#pragma once

#include <array>
#include <bit>
#include <cmath>
#include <cstdint>
#include <numbers>
#include <span>
#include <utility>

namespace epiweave {

/// One random stream: xoshiro256++ (Blackman and Vigna), which Boost 1.74 lacks. Its 32 bytes of
/// state make it cheap to start a stream per parallel task, and that keeps draws independent of
/// the number of threads. The distributions are Boost.Random's, and keep no state of their own.
class Random {
 public:
  using result_type = std::uint64_t;

  /// Distinct (seed, stream) pairs give independent streams.
  explicit Random(std::uint64_t seed = 0, std::uint64_t stream = 0);

  static constexpr result_type min() { return 0; }
  static constexpr result_type max() { return ~result_type{0}; }
  result_type operator()() {
    const std::uint64_t result = std::rotl(state_[0] + state_[3], 23) + state_[0];
    const std::uint64_t shifted = state_[1] << 17;
    state_[2] ^= state_[0];
    state_[3] ^= state_[1];
    state_[1] ^= state_[2];
    state_[0] ^= state_[3];
    state_[2] ^= shifted;
    state_[3] = std::rotl(state_[3], 45);
    return result;
  }

  /// In (0, 1), both ends excluded.
  double uniform() { return (static_cast<double>((*this)() >> 12) + 0.5) * 0x1p-52; }
  double uniform(double low, double high) { return low + (high - low) * uniform(); }
  /// Uniform on 0..count-1.
  std::size_t below(std::size_t count) {
    __extension__ using Wide = unsigned __int128;
    return static_cast<std::size_t>((static_cast<Wide>((*this)()) * count) >> 64);
  }
  bool bernoulli(double probability) { return uniform() < probability; }
  double normal(double mean = 0, double sd = 1);
  void fill_normal(std::span<double> values);
  double exponential(double rate = 1);
  double gamma(double shape, double rate);
  double beta(double a, double b);
  /// Counts are doubles, so that a simulated epidemic may explode without overflow.
  double poisson(double mean);
  /// Variance mean + overdispersion * mean^2; Poisson at 0.
  double negative_binomial(double mean, double overdispersion);
  std::int64_t binomial(std::int64_t trials, double probability);
  /// The Metropolis-Hastings decision. NaN is rejected.
  bool accept(double log_ratio) { return log_ratio >= 0 || -exponential() < log_ratio; }
  /// The same, faster where most are rejected: the leading zeros of the uniform settle those.
  bool accept_seldom(double log_ratio) {
    const std::uint64_t bits = (*this)();
    if (log_ratio < -std::numbers::ln2 * (std::countl_zero(bits) + 1)) return false;
    return log_ratio >= 0 || std::log((static_cast<double>(bits >> 11) + 1) * 0x1p-53) < log_ratio;
  }

  template <class Range>
  void shuffle(Range& range) {
    for (std::size_t k = range.size(); k > 1; --k) std::swap(range[k - 1], range[below(k)]);
  }

  template <class Archive>
  void archive(Archive& archive) {
    archive(state_);
  }

 private:
  std::array<std::uint64_t, 4> state_{};
};

}  // namespace epiweave
