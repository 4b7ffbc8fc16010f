#include "models/hawkes/settings.hpp"

#include "models/common/parameters.hpp"

namespace epiweave::hawkes {

Fields fields_of(Settings& settings) {
  return parameter_fields(settings, "background, reproduction, decay",
                          {{"mu", "background"}, {"r0", "reproduction"}, {"gamma", "decay"}});
}

}  // namespace epiweave::hawkes
