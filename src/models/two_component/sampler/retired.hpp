#pragma once

// Moves that an earlier release made, and that did not earn their time. Programs may still name
// them in --disable-move, and still find their tallies, at 0.

#include <string_view>

#include "models/two_component/sampler/plan.hpp"

namespace epiweave::two_component {

bool is_retired_move(std::string_view name);
/// It does nothing. Null if this model never had any.
MovePointer retired_moves(const Spec& spec, const SamplerPlan& plan);

}  // namespace epiweave::two_component
