#pragma once

#include <string>
#include <vector>

#include "families/family.hpp"

namespace epiweave {

inline constexpr const char* kDefaultFamily = "two-component";

const ModelFamily& two_component_family();
const ModelFamily& gravity_family();
const ModelFamily& sinr_family();
const ModelFamily& hawkes_family();
const ModelFamily& si_family();
const ModelFamily& sir_family();
const ModelFamily& seir_family();
const ModelFamily& branching_family();
const ModelFamily& network_sir_family();

std::vector<const ModelFamily*> all_families();
/// Throws an InputError that lists the models if there is none of this name.
const ModelFamily& find_family(const std::string& name);

}  // namespace epiweave
