#pragma once

// A finished outbreak among houses that are susceptible, infected, notified and then removed.
// From its infection to its removal, a house infects each susceptible one at the rate beta times
// a weight: 1 if the two are nearer than a threshold, and a constant factor otherwise.

#include <cstdint>
#include <span>
#include <vector>

#include "models/common/places.hpp"
#include "models/sinr/settings.hpp"

namespace epiweave::sinr {

struct Kernel {
  double threshold = 0.3;
  double factor = 0.1;

  static Kernel of(const Settings& settings);
  bool near(const Places& places, std::size_t a, std::size_t b) const {
    return places.distance(a, b) < threshold;
  }
};

/// The data. The times of a house that was never infected are NaN.
struct Houses {
  Places places;
  std::vector<double> notified, removed;

  static Houses from_tree(const Tree& data);
  Tree to_tree() const;
};

/// A set of cases, one bit each.
using CaseSet = std::vector<std::uint64_t>;

/// The data as the likelihood needs them. Cases are numbered in order of notification.
class Outbreak {
 public:
  struct Removal {
    double time;
    std::size_t which;
  };

  Outbreak(const Houses& houses, const Kernel& kernel);

  std::size_t cases() const { return house_.size(); }
  std::size_t house(std::size_t which) const { return house_[which]; }
  double notified(std::size_t which) const { return notified_[which]; }
  double removed(std::size_t which) const { return removed_[which]; }
  const std::vector<Removal>& removals() const { return removals_; }  ///< In order of time.

  std::size_t words() const { return words_; }
  /// The other cases near this one, as the words of a CaseSet.
  std::span<const std::uint64_t> near_set(std::size_t which) const {
    return {near_.data() + which * words_, words_};
  }
  int near(std::size_t a, std::size_t b) const {
    return static_cast<int>((near_[a * words_ + b / 64] >> (b % 64)) & 1);
  }
  /// The summed weight of `all` houses or pairs, of which `close` are near.
  double weight(double close, double all) const { return close + factor_ * (all - close); }
  /// The summed weight, from this case, of the houses that were never infected.
  double spared(std::size_t which) const { return spared_[which]; }

  /// For each case, the length of the shortest chain of transmission from case 0; -1 if there is
  /// none, which takes a factor of 0.
  std::vector<int> generations() const;

 private:
  double factor_;
  std::vector<std::size_t> house_;
  std::vector<double> notified_, removed_, spared_;
  std::vector<Removal> removals_;
  std::size_t words_ = 0;
  std::vector<std::uint64_t> near_;
};

}  // namespace epiweave::sinr
