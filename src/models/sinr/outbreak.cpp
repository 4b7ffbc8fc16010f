#include "models/sinr/outbreak.hpp"

#include <algorithm>
#include <cmath>

namespace epiweave::sinr {

Kernel Kernel::of(const Settings& settings) {
  return {settings.threshold, settings.factor};
}

Houses Houses::from_tree(const Tree& data) {
  return {Places::from_tree(data), data.at("observed_data", "notified").numbers,
          data.at("observed_data", "removed").numbers};
}

Tree Houses::to_tree() const {
  Tree data = places.to_tree();
  data["observed_data"] = {{"unit", Array::labels("unit", places.ids)},
                           {"notified", Array::reals("unit", notified)},
                           {"removed", Array::reals("unit", removed)}};
  return data;
}

Outbreak::Outbreak(const Houses& houses, const Kernel& kernel) : factor_(kernel.factor) {
  std::vector<std::size_t> never;
  for (std::size_t k = 0; k < houses.notified.size(); ++k) {
    (std::isnan(houses.notified[k]) ? never : house_).push_back(k);
  }
  std::ranges::stable_sort(house_, {}, [&](std::size_t k) { return houses.notified[k]; });
  words_ = (cases() + 63) / 64;
  near_.resize(cases() * words_);

  for (std::size_t a = 0; a < cases(); ++a) {
    notified_.push_back(houses.notified[house_[a]]);
    removed_.push_back(houses.removed[house_[a]]);
    removals_.push_back({removed_.back(), a});
    const auto is_near = [&](std::size_t k) { return kernel.near(houses.places, house_[a], k); };
    spared_.push_back(weight(static_cast<double>(std::ranges::count_if(never, is_near)),
                             static_cast<double>(never.size())));
    for (std::size_t b = 0; b < a; ++b) {
      if (!is_near(house_[b])) continue;
      near_[a * words_ + b / 64] |= std::uint64_t{1} << (b % 64);
      near_[b * words_ + a / 64] |= std::uint64_t{1} << (a % 64);
    }
  }
  std::ranges::stable_sort(removals_, {}, &Removal::time);
}

std::vector<int> Outbreak::generations() const {
  std::vector<int> generation(cases(), -1);
  std::vector<std::size_t> queue{0};
  generation[0] = 0;
  for (std::size_t next = 0; next < queue.size() && queue.size() < cases(); ++next) {
    for (std::size_t other = 0; other < cases(); ++other) {
      if (generation[other] >= 0 || weight(near(queue[next], other), 1) == 0) continue;
      generation[other] = generation[queue[next]] + 1;
      queue.push_back(other);
    }
  }
  return generation;
}

}  // namespace epiweave::sinr
