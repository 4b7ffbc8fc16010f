#pragma once

#include <functional>
#include <string>

#include "run/world.hpp"

namespace epiweave {

class ModelFamily;
using FamilyFinder = std::function<const ModelFamily&(const std::string&)>;

/// What every rank but 0 does: answers rank 0's orders until it is dismissed.
void serve(World& world, const FamilyFinder& find_family);

}  // namespace epiweave
