#pragma once

#include "models/model.hpp"

namespace epiweave {

const ModelFamily& hawkes_family();

}  // namespace epiweave
