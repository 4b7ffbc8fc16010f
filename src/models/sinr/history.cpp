#include "models/sinr/history.hpp"

#include <algorithm>
#include <bit>
#include <numeric>

#include "models/common/log_product.hpp"
#include "models/common/prior.hpp"

namespace epiweave::sinr {
namespace {

int overlap(std::span<const std::uint64_t> a, const CaseSet& b) {
  int count = 0;
  for (std::size_t word = 0; word < a.size(); ++word) count += std::popcount(a[word] & b[word]);
  return count;
}

void toggle(CaseSet& set, std::size_t which) {
  set[which / 64] ^= std::uint64_t{1} << (which % 64);
}

/// The product of pressures, with those of 0 counted apart.
struct Pressures {
  LogProduct product;
  int zeros = 0;

  void add(double pressure) {
    if (pressure > 0) {
      product.multiply(pressure);
    } else {
      ++zeros;
    }
  }
};

}  // namespace

History::History(const Outbreak& outbreak)
    : outbreak_(&outbreak),
      infected_(outbreak.cases()),
      order_(outbreak.cases()),
      rank_(outbreak.cases()),
      near_sources_(outbreak.cases()),
      sources_(outbreak.cases()),
      near_later_(outbreak.cases()) {
  std::iota(order_.begin(), order_.end(), 0);
}

/// Ties go by number, so that the result does not depend on the order before.
void History::sort() {
  const auto earlier = [&](std::size_t a, std::size_t b) {
    return infected_[a] < infected_[b] || (infected_[a] == infected_[b] && a < b);
  };
  if (!std::ranges::is_sorted(order_, earlier)) std::ranges::stable_sort(order_, earlier);
}

void History::assign(std::span<const double> infected) {
  const Outbreak& outbreak = *outbreak_;
  const std::size_t cases = outbreak.cases();
  std::ranges::copy(infected, infected_.begin());
  sort();

  CaseSet infectious(outbreak.words(), 0);
  CaseSet susceptible(outbreak.words(), ~std::uint64_t{0});
  auto removal = outbreak.removals().begin();
  Pressures pressures;
  int sources = 0;
  double near_pairs = 0;
  double now = infected_[order_.front()];
  exposure_ = 0;
  for (std::size_t rank = 0; rank < cases; ++rank) {
    const std::size_t which = order_[rank];
    const auto wait_until = [&](double time) {
      exposure_ +=
          (time - now) * outbreak.weight(near_pairs, static_cast<double>(cases - rank) * sources);
      now = time;
    };
    // This case is removed after its infection, so the loop stops before the end.
    for (; removal->time < infected_[which]; ++removal) {
      wait_until(removal->time);
      toggle(infectious, removal->which);
      near_pairs -= overlap(outbreak.near_set(removal->which), susceptible);
      --sources;
    }
    wait_until(infected_[which]);
    toggle(susceptible, which);
    toggle(infectious, which);
    rank_[which] = rank;
    sources_[which] = sources++;
    near_sources_[which] = overlap(outbreak.near_set(which), infectious);
    near_later_[which] = overlap(outbreak.near_set(which), susceptible);
    near_pairs += near_later_[which] - near_sources_[which];
    pressures.add(outbreak.weight(near_sources_[which], sources_[which]));
    exposure_ += outbreak.spared(which) * (outbreak.removed(which) - now);
  }
  log_pressure_ = pressures.zeros == 1 ? pressures.product.log() : kImpossible;
}

// As a function of one case's time, exposure is piecewise linear. Its slope is the weight of the
// case's sources less that of the houses still susceptible. So the slope rises by twice the weight
// of each infection that the case passes, and falls by the weight of each removal.
History::Change History::consider(std::size_t which, double time) const {
  const Outbreak& outbreak = *outbreak_;
  const std::size_t cases = outbreak.cases();
  const double from = infected_[which];
  const int sign = time > from ? 1 : -1;
  Change change{which, time, rank_[which], near_sources_[which], sources_[which]};
  const double pressure = outbreak.weight(change.near_sources, change.sources);
  const double later =
      outbreak.weight(near_later_[which], static_cast<double>(cases - 1 - change.rank));
  change.exposure = (time - from) * (pressure - later - outbreak.spared(which));

  Pressures before, after;
  before.add(pressure);
  // Below 0 the rank wraps round, which ends the loop too.
  for (std::size_t rank = change.rank + sign; rank < cases; rank += sign) {
    const std::size_t other = order_[rank];
    const double beyond = sign * (time - infected_[other]);
    if (beyond <= 0) break;
    const int near = outbreak.near(which, other);
    change.rank = rank;
    change.near_sources += sign * near;
    change.sources += sign;
    change.exposure += 2 * beyond * outbreak.weight(near, 1);
    before.add(outbreak.weight(near_sources_[other], sources_[other]));
    after.add(outbreak.weight(near_sources_[other] - sign * near, sources_[other] - sign));
  }

  const auto& removals = outbreak.removals();
  auto removal =
      std::ranges::lower_bound(removals, std::min(from, time), {}, &Outbreak::Removal::time);
  for (; removal->time < std::max(from, time); ++removal) {
    const int near = outbreak.near(which, removal->which);
    change.near_sources -= sign * near;
    change.sources -= sign;
    change.exposure -= sign * (time - removal->time) * outbreak.weight(near, 1);
  }
  after.add(outbreak.weight(change.near_sources, change.sources));

  change.possible = after.zeros == before.zeros;
  change.log_pressure = after.product.log() - before.product.log();
  return change;
}

void History::apply(const Change& change) {
  const std::size_t which = change.which;
  const int sign = change.rank > rank_[which] ? 1 : -1;
  for (std::size_t rank = rank_[which]; rank != change.rank; rank += sign) {
    const std::size_t other = order_[rank + sign];
    const int near = sign * outbreak_->near(which, other);
    near_sources_[other] -= near;
    sources_[other] -= sign;
    near_later_[other] += near;
    near_later_[which] -= near;
    order_[rank] = other;
    rank_[other] = rank;
  }
  order_[change.rank] = which;
  rank_[which] = change.rank;
  infected_[which] = change.time;
  near_sources_[which] = change.near_sources;
  sources_[which] = change.sources;
  log_pressure_ += change.log_pressure;
  exposure_ += change.exposure;
}

}  // namespace epiweave::sinr
