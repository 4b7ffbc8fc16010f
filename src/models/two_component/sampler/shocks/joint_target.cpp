#include "models/two_component/sampler/shocks/joint_target.hpp"

#include <cmath>

#include "mcmc/hamiltonian.hpp"

namespace epiweave::two_component {

void UsualValues::learn(const Parameters& seen, double weight) {
  for (std::size_t j = 0; j < values.size(); ++j)
    values[j] = std::lerp(values[j], seen.scalar(kRamped[j]), values[j] > 0 ? weight : 1);
}

JointTarget::JointTarget(const Spec& spec, LatentTarget& shocks) : smooth(spec), latent(shocks) {
  // Local shocks can take up nearly all overdispersion.
  if (const std::size_t k = smooth.place(kOverdispersion); k < smooth.size())
    smooth.axis(k) = Axis::hyperbolic(smooth.axis(k).prior(), tuning::kLinearOverdispersion);
}

double JointTarget::lowest(std::size_t k) const {
  return k < smooth.shared() ? smooth.lowest(k) : latent.lowest(k - smooth.shared());
}

void JointTarget::set_ramps(const UsualValues& usual) {
  for (std::size_t j = 0; j < usual.values.size(); ++j) {
    // Where outbreaks give most cases, the counts fix the spreads over 1 - steady_share. That ridge
    // is straight in the logarithm of the gap to 1.
    const auto axis = UsualValues::kRamped[j] == kSteadyShare ? Axis::near_one : Axis::ramp;
    if (const std::size_t k = smooth.place(UsualValues::kRamped[j]); k < smooth.size())
      smooth.axis(k) = axis(smooth.axis(k).prior(), usual.values[j]);
  }
}

std::vector<double> JointTarget::smooth_part(std::span<const double> x) const {
  std::vector<double> part(x.begin(), x.end());
  part.erase(part.begin() + smooth.shared(), part.begin() + shared());
  return part;
}

std::vector<double> JointTarget::enter(Workspace& work) {
  std::vector<double> x = smooth.enter(work);
  const std::vector<double> parameters = latent.enter(work);
  x.insert(x.begin() + smooth.shared(), parameters.begin(), parameters.end());
  return x;
}

double JointTarget::smooth_density(Workspace& work, std::span<const double> x,
                                   std::span<double> gradient) {
  const std::size_t first = smooth.shared();
  std::vector<double> slopes(smooth.size());
  const double sum = latent.needs_value() ? smooth.log_density(work, smooth_part(x), slopes)
                                          : smooth.forces(work, smooth_part(x), slopes);
  std::copy(slopes.begin(), slopes.begin() + first, gradient.begin());
  std::copy(slopes.begin() + first, slopes.end(), gradient.begin() + shared());
  return sum;
}

double JointTarget::log_density(Workspace& work, std::span<const double> x,
                                std::span<double> gradient) {
  const std::size_t first = smooth.shared();
  latent.place(work, x.subspan(first, latent.size()));
  const double sum = smooth_density(work, x, gradient);
  return sum + latent.differentiate(work, x.subspan(first, latent.size()),
                                    gradient.subspan(first, latent.size()));
}

void JointTarget::leave(Workspace& work, std::span<const double> x) {
  smooth.leave(work, smooth_part(x));
  latent.leave(work);
}

ArrowMatrix JointTarget::information(Workspace& work, std::vector<double> x) {
  // Finite differences must stay above the lowest values.
  constexpr double kMargin = 0.005;
  for (std::size_t k = 0; k < shared(); ++k) x[k] = std::max(x[k], lowest(k) + kMargin);
  const ArrowMatrix shape = smooth.empty_matrix();
  ArrowMatrix matrix(shared(), shape.blocks, shape.block_size);
  // Only the latent coordinates' own columns need the shocks placed anew, and symmetry gives their
  // rows.
  const std::size_t first = smooth.shared();
  std::vector<double> placed;
  const auto density = [&](std::span<const double> at, std::span<double> gradient) {
    const std::span<const double> y = at.subspan(first, latent.size());
    if (std::ranges::equal(y, placed)) return smooth_density(work, at, gradient);
    placed.assign(y.begin(), y.end());
    return log_density(work, at, gradient);
  };
  differentiate(x, density, matrix);
  for (std::size_t k = first; k < shared(); ++k) {
    for (std::size_t j = 0; j < first; ++j) matrix.at(k, j) = matrix.at(j, k);
  }
  smooth.add_effect_precisions(matrix, -1);
  return matrix;
}

ArrowMatrix JointTarget::metric(ArrowMatrix information) const {
  smooth.add_effect_precisions(information);
  for (const std::size_t row : smooth.dispersion_rows(information))
    information.diagonal(row) += tuning::kLeastDispersionInformation;
  // Observed information can have either sign.
  for (std::size_t k = 0; k < shared(); ++k)
    information.diagonal(k) = std::abs(information.diagonal(k)) + 1;
  return information;
}

}  // namespace epiweave::two_component
