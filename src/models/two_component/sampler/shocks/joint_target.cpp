#include "models/two_component/sampler/shocks/joint_target.hpp"

#include "mcmc/hamiltonian.hpp"

namespace epiweave::two_component {
namespace {

constexpr SinhCoordinate kDispersion{tuning::kLinearOverdispersion};

}  // namespace

JointTarget::JointTarget(const Spec& spec)
    : smooth(spec),
      field(spec),
      dispersion_prior_(spec.blocks[kOverdispersion].is_free()
                            ? spec.blocks[kOverdispersion].priors.data()
                            : nullptr),
      dispersion_(smooth.place(kOverdispersion)) {}

double JointTarget::lowest(std::size_t k) const {
  if (k >= smooth.shared()) return field.lowest(k - smooth.shared());
  return k == dispersion_ ? kDispersion.of(dispersion_prior_->low()) : -kNoLimit;
}

std::vector<double> JointTarget::smooth_part(std::span<const double> x) const {
  std::vector<double> part(x.begin(), x.end());
  part.erase(part.begin() + smooth.shared(), part.begin() + shared());
  if (dispersion_prior_ != nullptr)
    part[dispersion_] = unbounded_value(kDispersion.at(x[dispersion_]).value, *dispersion_prior_);
  return part;
}

std::vector<double> JointTarget::enter(Workspace& work, double information) {
  std::vector<double> x = smooth.enter(work);
  const std::vector<double> parameters = field.enter(work, information);
  if (dispersion_prior_ != nullptr)
    x[dispersion_] = kDispersion.of(work.state.parameters.scalar(kOverdispersion));
  x.insert(x.begin() + smooth.shared(), parameters.begin(), parameters.end());
  return x;
}

double JointTarget::log_density(Workspace& work, std::span<const double> x,
                                std::span<double> gradient) {
  const std::size_t first = smooth.shared();
  field.place(work, x.subspan(first, field.size()));
  std::vector<double> slopes(smooth.size());
  const std::vector<double> part = smooth_part(x);
  double sum = smooth.log_density(work, part, slopes);
  if (dispersion_prior_ != nullptr) {
    const BoundedValue from = bounded_value(part[dispersion_], *dispersion_prior_),
                       to = kDispersion.at(x[dispersion_]);
    const double stretch = to.stretch / from.stretch;
    sum += std::log(stretch);
    slopes[dispersion_] =
        (slopes[dispersion_] - from.log_stretch_slope) * stretch + to.log_stretch_slope;
  }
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
