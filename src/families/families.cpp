#include "families/families.hpp"

#include "base/error.hpp"
#include "base/text.hpp"

namespace epiweave {

std::vector<const ModelFamily*> all_families() {
  return {
      // Counts by time and place.
      &two_component_family(),

      // Events and single outbreaks.
      &gravity_family(),
      &sinr_family(),
      &hawkes_family(),
      &si_family(),
      &sir_family(),
      &seir_family(),

      // For `simulate` alone.
      &branching_family(),
      &network_sir_family(),
  };
}

const ModelFamily& find_family(const std::string& name) {
  std::vector<std::string> names;
  for (const ModelFamily* family : all_families()) {
    if (family->name() == lowercase(name)) return *family;
    names.push_back(family->name());
  }
  fail_input("--model: '{}' is not one of {}", name, join(names, ", "));
}

}  // namespace epiweave
