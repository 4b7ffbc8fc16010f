#pragma once

#include "base/options.hpp"
#include "epiweave/fit.hpp"

namespace epiweave {

/// A fit of the installed library, from parsed options of `epiweave fit`. `data` may be null.
FitResult fit_options(Options options, const FitData* data, FitControl control);

}  // namespace epiweave
