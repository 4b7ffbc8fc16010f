#pragma once

#include <Eigen/Core>
#include <iterator>

namespace epiweave {

/// A vector or span of doubles as an Eigen array, for arithmetic element by element.
template <class Vector>
auto array_of(Vector& values) {
  return Eigen::ArrayXd::Map(values.data(), std::ssize(values));
}

}  // namespace epiweave
