#include "mcmc/error_regression.hpp"

#include <Eigen/Cholesky>
#include <cmath>

namespace epiweave {

void ErrorRegression::learn(std::span<const double> from, std::span<const double> to, double step,
                            double log_ratio) {
  // A larger error comes of unstable steps, and says nothing of the shadow.
  constexpr double kLargestError = 4;
  if (!(std::abs(log_ratio) < kLargestError)) return;
  const auto n = static_cast<Eigen::Index>(slopes_.size());
  Eigen::Map<Eigen::MatrixXd> squares(squares_.data(), n, n);
  Eigen::Map<Eigen::VectorXd> products(products_.data(), n), slopes(slopes_.data(), n);
  using Point = Eigen::Map<const Eigen::VectorXd>;
  const Eigen::VectorXd moved = step * step * (Point(to.data(), n) - Point(from.data(), n));

  // It weighs the later paths most, and shrinks the slopes while paths are few.
  paths_ += 1;
  const double kept = 1 - 2 / (20 + paths_);
  squares = kept * squares + moved * moved.transpose();
  products = kept * products + moved * (log_ratio + slopes.dot(moved));
  Eigen::MatrixXd ridged = squares;
  ridged.diagonal().array() = ridged.diagonal().array() * (1 + 2 / paths_) + 1e-12;
  if (paths_ > static_cast<double>(n)) slopes = ridged.ldlt().solve(products);
}

}  // namespace epiweave
