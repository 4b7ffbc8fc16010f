#pragma once

#include <iosfwd>

#include "cli/command.hpp"

namespace epiweave {

void print_overview(std::ostream& out, const std::vector<Command>& commands);
/// `family` is null for a command that takes no model.
void print_help(std::ostream& out, const Command& command, const ModelFamily* family);
void print_version(std::ostream& out);

}  // namespace epiweave
