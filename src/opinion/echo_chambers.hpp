#pragma once

// Opinions that shape a network and are shaped by it (Mohler, 5.2):
//
//     dx[i]/dt = -x[i] + coupling * sum of tanh(controversy * x[j]) over the j who reach i now

#include <vector>

#include "graph/graph.hpp"
#include "mcmc/random.hpp"

namespace epiweave {

struct EchoChamberSettings {
  int nodes = 100;
  int steps = 1000;
  double time_step = 0.01;
  double coupling = 3;
  double controversy = 3;
  /// An active person reaches `contacts` others, chosen in proportion to |x[i] - x[j]|^-homophily.
  double homophily = 3;
  int contacts = 10;
  double reciprocity = 0.5;  ///< The chance that one who is reached answers.
  /// The chance of being active in a step is Pareto with this shape, cut to [least_activity, 1].
  double activity_shape = 1.1;
  double least_activity = 0.1;
  int window = 1;  ///< The last steps, whose contacts make the network.
};

struct EchoChambers {
  std::vector<double> opinions, activities;
  Graph graph;
  /// By step: the pairs in contact, and those of them whose opinions have opposite signs.
  std::vector<int> contacts, crossing;
};

EchoChambers simulate_echo_chambers(const EchoChamberSettings& settings, Random& random);

}  // namespace epiweave
