#pragma once

#include <string>
#include <vector>

namespace epiweave {

/// The instruction set that the vector kernels use on this CPU, such as AVX-512.
std::string vector_target();

/// Every instruction set that this build and this CPU both have, the best first.
std::vector<std::string> vector_targets();

}  // namespace epiweave
