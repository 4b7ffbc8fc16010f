#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace epiweave {

/// Two sequences with gaps (-) put in, so that they are equally long.
struct Alignment {
  std::string first, second;
  int edits = 0;  ///< Substitutions and gaps.
};

/// The global alignment with the fewest edits, in which N matches any base (Ukkonen, 1985). Time
/// and memory grow with the square of the edits, so there is nothing past `most_edits`.
std::optional<Alignment> align_pair(std::string_view first, std::string_view second,
                                    int most_edits);

}  // namespace epiweave
