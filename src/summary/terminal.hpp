#pragma once

// Sentences and tables for a terminal. What is empty prints nothing, not even its title.

#include <iosfwd>
#include <string>
#include <vector>

#include "summary/words.hpp"

namespace epiweave {

inline constexpr std::size_t kLineWidth = 100;

/// A name from a user's file must not break a line or steer the terminal.
std::string printable(std::string text);
/// Later lines are indented as far as `lead` is long.
void print_wrapped(std::ostream& out, const std::string& lead, const std::string& sentence);
void print_bullets(std::ostream& out, const std::string& title,
                   const std::vector<std::string>& sentences);
void print_aligned(std::ostream& out, const std::string& title, TextTable table);

}  // namespace epiweave
