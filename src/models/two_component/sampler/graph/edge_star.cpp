#include "models/two_component/sampler/graph/edge_star.hpp"

#include <cmath>

namespace epiweave::two_component {

void Star::redraw(int centre) {
  gather(centre, 3);
  mix(1);
  commit_far_ends();
}

void Star::mix(double share) {
  const auto count = static_cast<std::size_t>(std::ceil(share * static_cast<double>(rays_.size())));
  const bool backwards = random_.bernoulli(0.5);
  for (int done = 0; done < 4; ++done) {
    const int part = backwards ? 3 - done : done;
    if (part == 0 && trades_) trade(2, 3 * count);
    if (part == 1 && trades_) trade(3, 2 * count);
    if (part == 2) flip(count, backwards);
    if (part == 3) group_.walk_effect(centre_, random_);
  }
}

void Star::commit_far_ends() {
  for (const Ray& ray : rays_) {
    if (ray.linked != ray.far.added.empty()) group_.commit(ray.far);
  }
}

void Star::gather(int centre, double draws, int held) {
  centre_ = centre;
  const EdgePhase& phase = group_.phase();
  const Urns& urns = phase.proposals.likely();
  draws *= phase.proposals.typical_degree(centre_) + 1;
  phase.draw_in_group(urns, centre_, static_cast<std::size_t>(random_.poisson(draws)), random_,
                      drawn_);
  const std::vector<int>& neighbours = group_[centre_].neighbours;
  drawn_.insert(drawn_.end(), neighbours.begin(), neighbours.end());
  std::ranges::sort(drawn_);
  drawn_.erase(std::unique(drawn_.begin(), drawn_.end()), drawn_.end());
  std::erase(drawn_, held);
  random_.shuffle(drawn_);

  rays_.clear();
  for (const int other : drawn_) {
    Ray& ray = rays_.emplace_back(Ray{{other}, std::ranges::count(neighbours, other) > 0});
    (ray.linked ? ray.far.removed : ray.far.added).push_back(centre_);
    const double chance = -std::expm1(-draws * std::exp(urns.log_probability(centre_, other)));
    ray.log_odds = (ray.linked ? -1 : 1) * group_.assess(ray.far) + phase.log_odds.value() +
                   group_.prior().pair_term(centre_, other) - std::log(chance);
  }
}

void Star::flip(std::size_t count, bool backwards) {
  const std::size_t first = random_.below(rays_.size());
  for (std::size_t k = 0; k < count; ++k) {
    Ray& ray = rays_[(first + (backwards ? count - k : k)) % rays_.size()];
    attempt(std::array{&ray}, tallies_[ray.linked ? 1 : 0]);
  }
}

void Star::trade(std::size_t size, std::size_t trials) {
  for (; trials > 0; --trials) {
    std::array<Ray*, 3> picked{};
    std::size_t count = 0, linked = 0;
    double load = 0;
    for (; count < size; ++count) {
      Ray* ray = &rays_[random_.below(rays_.size())];
      if (std::ranges::count(picked, ray) > 0) break;
      picked[count] = ray;
      linked += ray->linked ? 1 : 0;
      load += (ray->linked ? -1 : 1) * group_[ray->far.unit].level;
    }
    // The same for the trade that would undo this one.
    if (count == size && linked > 0 && linked < size &&
        random_.accept_seldom(-group_[centre_].half_curvature * load * load))
      attempt({picked.data(), size}, tallies_[size]);
  }
}

void Star::attempt(std::span<Ray* const> rays, MoveTally& tally) {
  UnitChange change{centre_};
  double log_ratio = 0;
  for (const Ray* ray : rays) {
    (ray->linked ? change.removed : change.added).push_back(ray->far.unit);
    log_ratio += ray->linked ? -ray->log_odds : ray->log_odds;
  }
  tally.proposed += 1;
  if (!random_.accept(log_ratio + group_.assess(change))) return;
  tally.accepted += 1;
  group_.commit(change);
  for (Ray* ray : rays) ray->linked = !ray->linked;
}

}  // namespace epiweave::two_component
