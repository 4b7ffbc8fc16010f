#pragma once

#include "models/model.hpp"

namespace epiweave {

const ModelFamily& sir_family();
const ModelFamily& seir_family();

}  // namespace epiweave
