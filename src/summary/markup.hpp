#pragma once

#include <string>
#include <string_view>

namespace epiweave {

/// Text that stays text in XML and HTML, between tags and in quoted attributes. Control characters,
/// which XML forbids, become spaces.
std::string escape_markup(std::string_view text);

}  // namespace epiweave
