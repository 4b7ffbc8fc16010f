#include "models/hawkes/process.hpp"

#include "models/common/log_product.hpp"

namespace epiweave::hawkes {

double log_likelihood(const Events& events, const Rates& rates, Rates& gradient) {
  const double background = rates.background, reproduction = rates.reproduction,
               decay = rates.decay;
  Memory memory(decay, events.start);
  LogProduct product;
  double by_one = 0;
  double by_weight = 0;
  double by_age = 0;
  for (const double time : events.times) {
    memory.advance(time);
    const double rate = background + reproduction * decay * memory.weight();
    product.multiply(rate);
    const double inverse = 1 / rate;
    by_one += inverse;
    by_weight += memory.weight() * inverse;
    by_age += memory.aged_weight() * inverse;
    memory.add_event();
  }

  // The share of each event's offspring that falls inside the window is 1 - exp(-decay * age).
  memory.advance(events.end);
  const double length = events.end - events.start;
  const double spent = static_cast<double>(events.times.size()) - memory.next_weight();
  gradient = {by_one - length, decay * by_weight - spent,
              reproduction * (by_weight - decay * by_age - memory.aged_weight())};
  return product.log() - background * length - reproduction * spent;
}

std::vector<double> background_probabilities(const Events& events, const Rates& rates) {
  std::vector<double> probabilities;
  probabilities.reserve(events.times.size());
  Memory memory(rates.decay, events.start);
  for (const double time : events.times) {
    memory.advance(time);
    const double triggered = rates.reproduction * rates.decay * memory.weight();
    probabilities.push_back(rates.background / (rates.background + triggered));
    memory.add_event();
  }
  return probabilities;
}

}  // namespace epiweave::hawkes
