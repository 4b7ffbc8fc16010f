#include "intervention/feedback.hpp"

#include <tbb/parallel_for.h>

#include <numeric>

#include "intervention/highest.hpp"

namespace epiweave {

FeedbackOutcome simulate_feedback(std::span<const std::vector<double>> rates,
                                  const FeedbackSettings& settings, Random& random) {
  const std::uint64_t seed = random();
  const std::vector<double> blank(settings.replicates);
  FeedbackOutcome outcome{blank, blank, blank};
  tbb::parallel_for(std::size_t{0}, settings.replicates, [&](std::size_t k) {
    Random stream(seed, k);
    const std::vector<double>& truth = rates[k * rates.size() / settings.replicates];
    const std::size_t places = truth.size();
    std::vector<double> recent(places), recorded(places), visits(places);
    std::vector<std::vector<double>> past(settings.window, recent);
    std::size_t watched = places;
    for (int step = -settings.window; step < settings.steps; ++step) {
      if (step >= 0) {
        const std::size_t next = highest_place(recent, stream);
        if (step > 0 && next != watched) ++outcome.moves[k];
        watched = next;
        ++visits[watched];
      }
      std::vector<double>& oldest = past[(step + settings.window) % settings.window];
      for (std::size_t place = 0; place < places; ++place) {
        const double count =
            stream.poisson(truth[place] * (place == watched ? settings.factor : 1));
        recent[place] += count - oldest[place];
        oldest[place] = count;
        if (step >= 0) recorded[place] += count;
      }
    }
    const std::size_t favourite = highest_place(visits, stream);
    const auto share = [favourite](const std::vector<double>& values) {
      return values[favourite] / std::accumulate(values.begin(), values.end(), 0.0);
    };
    outcome.favourite_share[k] = share(visits);
    outcome.bias[k] = share(recorded) / share(truth);
  });
  return outcome;
}

}  // namespace epiweave
