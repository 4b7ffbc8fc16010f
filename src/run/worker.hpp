#pragma once

#include <string>

#include "run/catalogue.hpp"
#include "run/world.hpp"

namespace epiweave {

/// Every rank calls this first. On rank 0, it throws an InputError if another rank was given other
/// words, which nobody would carry out.
void require_one_command(World& world, std::vector<std::string> words);

/// What every rank but 0 does: answers rank 0's orders until it is dismissed.
void serve(World& world, const Catalogue& catalogue);

/// On rank 0: starts every other rank on a fit or a study that `setup` describes.
void brief_workers(World& world, Message::Subject subject, Bytes setup);
/// On rank 0: if the message tells of an error on another rank, throws it here.
void rethrow_failure(const Message& message);

}  // namespace epiweave
