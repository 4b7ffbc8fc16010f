#include "opinion/echo_chambers.hpp"

#include <algorithm>
#include <cmath>
#include <set>

namespace epiweave {
namespace {

/// Sampling without replacement, as the first to ring of exponential clocks whose rates are the
/// weights. On the log scale, no weight overflows.
std::vector<int> choose_contacts(int person, const std::vector<double>& opinions,
                                 const EchoChamberSettings& settings, Random& random) {
  std::vector<std::pair<double, int>> clocks;
  for (int other = 0; other < settings.nodes; ++other) {
    if (other == person) continue;
    const double gap = std::max(std::abs(opinions[person] - opinions[other]), 1e-300);
    clocks.emplace_back(std::log(random.exponential()) + settings.homophily * std::log(gap), other);
  }
  std::ranges::partial_sort(clocks, clocks.begin() + settings.contacts);
  std::vector<int> chosen(settings.contacts);
  for (int k = 0; k < settings.contacts; ++k) chosen[k] = clocks[k].second;
  return chosen;
}

/// Who influences whom in one step.
std::set<Edge> draw_influences(const EchoChambers& people, const EchoChamberSettings& settings,
                               Random& random) {
  std::set<Edge> influences;
  for (int person = 0; person < settings.nodes; ++person) {
    if (!random.bernoulli(people.activities[person])) continue;
    for (const int other : choose_contacts(person, people.opinions, settings, random)) {
      influences.insert({person, other});
      if (random.bernoulli(settings.reciprocity)) influences.insert({other, person});
    }
  }
  return influences;
}

}  // namespace

EchoChambers simulate_echo_chambers(const EchoChamberSettings& settings, Random& random) {
  EchoChambers people{{}, {}, Graph(settings.nodes), {}, {}};
  std::vector<double>& opinions = people.opinions;
  const double beyond_one = std::pow(settings.least_activity, settings.activity_shape);
  for (int person = 0; person < settings.nodes; ++person) {
    opinions.push_back(random.uniform(-1, 1));
    people.activities.push_back(settings.least_activity * std::pow(random.uniform(beyond_one, 1),
                                                                   -1 / settings.activity_shape));
  }
  for (int step = 0; step < settings.steps; ++step) {
    const std::set<Edge> influences = draw_influences(people, settings, random);
    std::vector<double> pull(settings.nodes);
    int& contacts = people.contacts.emplace_back();
    int& crossing = people.crossing.emplace_back();
    for (const auto& [from, to] : influences) {
      pull[to] += std::tanh(settings.controversy * opinions[from]);
      if (from > to && influences.contains({to, from})) continue;
      ++contacts;
      if (opinions[from] * opinions[to] < 0) ++crossing;
      if (step >= settings.steps - settings.window) people.graph.add_edge(from, to);
    }
    for (int person = 0; person < settings.nodes; ++person) {
      opinions[person] +=
          settings.time_step * (settings.coupling * pull[person] - opinions[person]);
    }
  }
  return people;
}

}  // namespace epiweave
