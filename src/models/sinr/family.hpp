#pragma once

#include "models/model.hpp"

namespace epiweave {

const ModelFamily& sinr_family();

}  // namespace epiweave
