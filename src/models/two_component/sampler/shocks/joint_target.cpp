#include "models/two_component/sampler/shocks/joint_target.hpp"

#include "mcmc/hamiltonian.hpp"

namespace epiweave::two_component {

std::vector<double> JointTarget::smooth_part(std::span<const double> x) const {
  std::vector<double> part(x.begin(), x.end());
  part.erase(part.begin() + smooth.shared(), part.begin() + shared());
  return part;
}

std::vector<double> JointTarget::enter(Workspace& work, double information) {
  std::vector<double> x = smooth.enter(work);
  const std::vector<double> parameters = field.enter(work, information);
  x.insert(x.begin() + smooth.shared(), parameters.begin(), parameters.end());
  return x;
}

double JointTarget::log_density(Workspace& work, std::span<const double> x,
                                std::span<double> gradient) {
  const std::size_t first = smooth.shared();
  field.place(work, x.subspan(first, field.size()));
  std::vector<double> slopes(smooth.size());
  const double sum = smooth.log_density(work, smooth_part(x), slopes);
  std::copy(slopes.begin(), slopes.begin() + first, gradient.begin());
  std::copy(slopes.begin() + first, slopes.end(), gradient.begin() + shared());
  return sum + field.differentiate(work, x.subspan(first, field.size()),
                                   gradient.subspan(first, field.size()));
}

void JointTarget::leave(Workspace& work, std::span<const double> x) {
  smooth.leave(work, smooth_part(x));
  field.leave(work);
}

ArrowMatrix JointTarget::information(Workspace& work, const std::vector<double>& x) {
  const ArrowMatrix shape = smooth.empty_matrix();
  ArrowMatrix matrix(shared(), shape.blocks, shape.block_size);
  differentiate(
      x, [&](auto at, auto gradient) { return log_density(work, at, gradient); }, matrix);
  smooth.add_effect_precisions(matrix, -1);
  return matrix;
}

}  // namespace epiweave::two_component
