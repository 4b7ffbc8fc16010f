#pragma once

#include <string>
#include <vector>

#include "models/model.hpp"

namespace epiweave {

inline constexpr const char* kDefaultFamily = "two-component";

std::vector<const ModelFamily*> all_families();
/// Throws an InputError that lists the models if there is none of this name.
const ModelFamily& find_family(const std::string& name);

}  // namespace epiweave
