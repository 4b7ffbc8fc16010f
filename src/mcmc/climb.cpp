#include "mcmc/climb.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace epiweave {
namespace {

using Column = std::vector<double>;

double dot(const Column& a, const Column& b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.);
}

Column product(const std::vector<Column>& matrix, const Column& column) {
  Column result;
  result.reserve(matrix.size());
  for (const Column& row : matrix) result.push_back(dot(row, column));
  return result;
}

/// The BFGS update of the inverse curvature, after `move` lowered the gradient by `fall`.
void learn_curvature(std::vector<Column>& inverse, const Column& move, const Column& fall) {
  const double bend = dot(move, fall);
  if (!(bend > 0)) return;
  const Column image = product(inverse, fall);
  const double weight = 1 + dot(fall, image) / bend;
  for (std::size_t i = 0; i < move.size(); ++i) {
    for (std::size_t j = 0; j < move.size(); ++j) {
      inverse[i][j] += ((weight * move[i] - image[i]) * move[j] - move[i] * image[j]) / bend;
    }
  }
}

}  // namespace

double climb(std::vector<double>& x, const GradientDensity& density) {
  const std::size_t size = x.size();
  Column gradient(size), next(size), next_gradient(size), move(size), fall(size);
  std::vector<Column> inverse(size, Column(size));
  for (std::size_t i = 0; i < size; ++i) inverse[i][i] = 1;
  double height = density(x, gradient);

  for (int iteration = 0; iteration < 300 && std::isfinite(height); ++iteration) {
    const Column direction = product(inverse, gradient);
    const double slope = dot(direction, gradient);
    if (!(slope > 1e-3) || !std::isfinite(slope)) break;
    // Short steps keep the search off the plateaus that lie far out on a log scale.
    double length = std::min(1., 1 / std::sqrt(dot(direction, direction)));
    double reached = height;
    for (int tries = 0;; ++tries, length /= 3) {
      if (tries == 20) return height;
      for (std::size_t i = 0; i < size; ++i) next[i] = x[i] + (move[i] = length * direction[i]);
      reached = density(next, next_gradient);
      if (std::isfinite(reached) && reached > height + 1e-4 * length * slope) break;
    }
    for (std::size_t i = 0; i < size; ++i) fall[i] = gradient[i] - next_gradient[i];
    learn_curvature(inverse, move, fall);
    x = next;
    gradient = next_gradient;
    height = reached;
  }
  return height;
}

std::vector<double> curvature_scales(std::vector<double> x, const GradientDensity& density) {
  constexpr double kNudge = 1e-4;
  Column here(x.size()), there(x.size()), scales(x.size(), 1);
  density(x, here);
  for (std::size_t i = 0; i < x.size(); ++i) {
    x[i] += kNudge;
    const bool possible = std::isfinite(density(x, there));
    x[i] -= kNudge;
    const double curvature = (here[i] - there[i]) / kNudge;
    if (possible && curvature > 1 && std::isfinite(curvature)) scales[i] = 1 / std::sqrt(curvature);
  }
  return scales;
}

}  // namespace epiweave
