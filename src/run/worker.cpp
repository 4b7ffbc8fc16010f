#include "run/worker.hpp"

namespace epiweave {

void serve(World& world, const FamilyFinder& /*find_family*/) {
  while (world.receive(0).subject != Message::Subject::kDismiss) {
  }
}

}  // namespace epiweave
