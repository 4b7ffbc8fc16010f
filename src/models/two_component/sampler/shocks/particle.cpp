#include "models/two_component/sampler/shocks/particle.hpp"

#include <numeric>

#include "models/two_component/sampler/plan.hpp"

namespace epiweave::two_component {

Particle::Particle(std::vector<double> start, const ArrowMatrix& information, double factor,
                   Random& random)
    : position(std::move(start)),
      lowest(position.size(), -kNoLimit),
      momentum(position.size()),
      force(position.size()),
      pace(information.shared, factor),
      metric(information, tuning::kLeastInformation) {
  pace.resize(position.size(), 1);
  for (double& p : momentum) p = random.normal();
}

double Particle::kinetic_energy() const {
  return std::inner_product(momentum.begin(), momentum.end(), momentum.begin(), 0.0) / 2;
}

void Particle::kick(double time) {
  for (std::size_t k = 0; k < momentum.size(); ++k) momentum[k] += time * pace[k] * force[k];
}

std::vector<double> Particle::displaced(double offset) const {
  std::vector<double> at = force;
  for (std::size_t k = 0; k < at.size(); ++k) at[k] *= offset * pace[k] * pace[k];
  metric.colour(at);
  for (std::size_t k = 0; k < at.size(); ++k) {
    at[k] += position[k];
    if (at[k] < lowest[k]) at[k] = 2 * lowest[k] - at[k];
  }
  return at;
}

bool Particle::drift(double time) {
  constexpr int kMostBounces = 50;
  for (int bounces = 0; bounces < kMostBounces; ++bounces) {
    std::vector<double> velocity = momentum;
    for (std::size_t k = 0; k < velocity.size(); ++k) velocity[k] *= pace[k];
    metric.colour(velocity);
    double flight = time;
    std::size_t wall = velocity.size();
    for (std::size_t k = 0; k < velocity.size(); ++k) {
      if (position[k] + flight * velocity[k] >= lowest[k] || !(velocity[k] < 0)) continue;
      flight = (lowest[k] - position[k]) / velocity[k];
      wall = k;
    }
    for (std::size_t k = 0; k < velocity.size(); ++k) position[k] += flight * velocity[k];
    if (wall == velocity.size()) return true;
    time -= flight;
    std::vector<double> normal(velocity.size());
    normal[wall] = 1;
    metric.whiten(normal);
    for (std::size_t k = 0; k < normal.size(); ++k) normal[k] *= pace[k];
    const double square = std::inner_product(normal.begin(), normal.end(), normal.begin(), 0.0);
    for (std::size_t k = 0; k < normal.size(); ++k)
      momentum[k] -= 2 * velocity[wall] / square * normal[k];
  }
  return false;
}

}  // namespace epiweave::two_component
