#pragma once

#include "models/model.hpp"

namespace epiweave {

const ModelFamily& gravity_family();

}  // namespace epiweave
