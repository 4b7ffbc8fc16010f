#include "run/worker.hpp"

#include "base/error.hpp"
#include "run/chain_pool.hpp"
#include "run/outbreaks.hpp"
#include "run/study.hpp"

namespace epiweave {
namespace {

struct Failure {
  bool bad_input = false;
  std::string text;

  void archive(Archive& archive) { archive(bad_input, text); }
};

}  // namespace

void serve(World& world, const FamilyFinder& find_family) {
  for (Message message = world.receive(0); message.subject != Message::Subject::kDismiss;) {
    try {
      // After a failure, this skips the orders that were already under way.
      if (message.subject == Message::Subject::kFit) {
        message = serve_chains(world, find_family);
      } else if (message.subject == Message::Subject::kStudy) {
        message = serve_replicates(world, find_family);
      } else {
        if (message.subject == Message::Subject::kOutbreaks) serve_outbreaks(world, find_family);
        message = world.receive(0);
      }
    } catch (const std::exception& error) {
      Failure failure{dynamic_cast<const InputError*>(&error) != nullptr, error.what()};
      world.send(0, Message::Subject::kFailure, to_bytes(failure));
      message = world.receive(0);
    }
  }
}

void brief_workers(World& world, Message::Subject subject, Bytes setup) {
  for (int rank = 1; rank < world.size(); ++rank) world.send(rank, subject);
  world.broadcast(setup);
}

void rethrow_failure(const Message& message) {
  if (message.subject != Message::Subject::kFailure) return;
  Failure failure;
  from_bytes(message.body, failure);
  if (failure.bad_input) throw InputError(failure.text);
  throw std::runtime_error(fmt::format("on rank {}: {}", message.from, failure.text));
}

}  // namespace epiweave
