#include "models/gravity/ageing.hpp"

#include <algorithm>
#include <cmath>

namespace epiweave::gravity {

void Ageing::set(const Kernel& kernel, std::size_t target, double waning, std::size_t oldest) {
  ages_.resize(std::max(ages_.size(), oldest + 1));
  for (std::size_t age = 1; age <= oldest; ++age) {
    Age& now = ages_[age];
    now = ages_[age - 1];
    now.g = kernel.g(target, age);
    // Below this, powers of the weight would be subnormal numbers, which are slow.
    const bool negligible = waning * now.g > 100;
    now.weight = negligible ? 0 : std::exp(-waning * now.g);
    double power = 1;
    for (std::size_t k = 0; k < kTerms && !negligible; ++k) {
      power *= now.weight;
      now.powers[k] += power;
      now.g_powers[k] += now.g * power;
    }
  }
}

}  // namespace epiweave::gravity
