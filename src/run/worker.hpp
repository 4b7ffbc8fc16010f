#pragma once

#include <functional>
#include <string>

#include "run/world.hpp"

namespace epiweave {

class ModelFamily;
using FamilyFinder = std::function<const ModelFamily&(const std::string&)>;

/// What every rank but 0 does: answers rank 0's orders until it is dismissed.
void serve(World& world, const FamilyFinder& find_family);

/// On rank 0: starts every other rank on a fit or a study that `setup` describes.
void brief_workers(World& world, Message::Subject subject, Bytes setup);
/// On rank 0: if the message tells of an error on another rank, throws it here.
void rethrow_failure(const Message& message);

}  // namespace epiweave
