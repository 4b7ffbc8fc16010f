#include "models/hawkes/general_process.hpp"

#include <algorithm>
#include <functional>
#include <queue>

#include "models/common/log_product.hpp"
#include "models/hawkes/delay.hpp"

namespace epiweave::hawkes {
namespace {

/// Sums over the events before the present, which only moves forward.
class Past {
 public:
  Past(const Events& events, const Rates& rates)
      : times_(events.times),
        decay_(rates.decay),
        exponential_(rates.kernel == Kernel::kExponential),
        delay_(rates.kernel, rates.decay, rates.shape),
        horizon_(delay_.horizon()),
        memory_(rates.decay, events.start) {}

  void advance(double now) {
    now_ = now;
    for (; count_ < times_.size() && times_[count_] < now; ++count_) {
      memory_.advance(times_[count_]);
      memory_.add_event();
    }
    memory_.advance(now);
    while (expired_ < count_ && now - times_[expired_] > horizon_) ++expired_;
  }

  /// Of the delay's density at their ages.
  WithSlopes density() const {
    if (exponential_) {
      return {decay_ * memory_.weight(), memory_.weight() - decay_ * memory_.aged_weight(), 0};
    }
    WithSlopes sum;
    for (std::size_t k = expired_; k < count_; ++k) sum.add(delay_.density(now_ - times_[k]));
    return sum;
  }

  /// Of the share of their offspring that is due by now.
  WithSlopes spent() const {
    if (exponential_) {
      return {static_cast<double>(count_) - memory_.weight(), memory_.aged_weight(), 0};
    }
    WithSlopes sum{static_cast<double>(expired_), 0, 0};
    for (std::size_t k = expired_; k < count_; ++k) sum.add(delay_.distribution(now_ - times_[k]));
    return sum;
  }

 private:
  const std::vector<double>& times_;
  double decay_;
  bool exponential_;
  Delay delay_;
  double horizon_, now_ = 0;
  Memory memory_;
  std::size_t expired_ = 0, count_ = 0;
};

}  // namespace

double general_log_likelihood(const Events& events, const Rates& rates, Rates& gradient) {
  Past past(events, rates);
  LogProduct product;
  double by_background = 0;
  WithSlopes triggered;
  // The integral of the rate is background * exposure + reproduction * spent. Each event takes
  // 1 / population of what is still to come out of both.
  double exposure = 0;
  WithSlopes spent;
  const auto integrate_to = [&](double time, double weight) {
    exposure += weight * (time - events.start);
    spent.add(past.spent(), weight);
  };
  std::size_t earlier = 0;
  for (const double time : events.times) {
    past.advance(time);
    const WithSlopes density = past.density();
    const double rate = rates.background + rates.reproduction * density.value;
    product.multiply(rate * rates.susceptible_share(earlier++));
    by_background += 1 / rate;
    triggered.add(density, 1 / rate);
    if (std::isfinite(rates.population)) integrate_to(time, 1 / rates.population);
  }
  past.advance(events.end);
  integrate_to(events.end, rates.susceptible_share(earlier));
  triggered.add(spent, -1);
  gradient = {by_background - exposure, triggered.value, rates.reproduction * triggered.by_decay,
              rates.reproduction * triggered.by_shape};
  return product.log() - rates.background * exposure - rates.reproduction * spent.value;
}

std::vector<double> general_background_probabilities(const Events& events, const Rates& rates) {
  std::vector<double> probabilities;
  probabilities.reserve(events.times.size());
  Past past(events, rates);
  for (const double time : events.times) {
    past.advance(time);
    probabilities.push_back(rates.background /
                            (rates.background + rates.reproduction * past.density().value));
  }
  return probabilities;
}

std::vector<double> simulate_after(std::span<const double> past, const Rates& rates, double start,
                                   double end, std::size_t most, Random& random) {
  const Delay delay(rates.kernel, rates.decay, rates.shape);
  std::priority_queue<double, std::vector<double>, std::greater<>> contacts;
  const auto add_offspring = [&](double parent) {
    const double count = std::min(random.poisson(rates.reproduction), static_cast<double>(most));
    for (auto left = static_cast<std::size_t>(count); left > 0; --left) {
      const double time = parent + delay.draw(random);
      if (time > start && time < end) contacts.push(time);
    }
  };
  std::for_each(std::ranges::lower_bound(past, start - delay.horizon()), past.end(), add_offspring);

  // A contact, from the background or an event, becomes an event if it meets a susceptible.
  std::vector<double> times;
  double background = start + random.exponential(rates.background);
  while (times.size() < most) {
    const bool triggered = !contacts.empty() && contacts.top() < background;
    const double now = triggered ? contacts.top() : background;
    const double susceptible = rates.susceptible_share(past.size() + times.size());
    if (now > end || susceptible <= 0) break;
    if (triggered) {
      contacts.pop();
    } else {
      background += random.exponential(rates.background);
    }
    if (!random.bernoulli(susceptible)) continue;
    times.push_back(now);
    add_offspring(now);
  }
  return times;
}

}  // namespace epiweave::hawkes
