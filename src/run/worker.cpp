#include "run/worker.hpp"

#include "base/error.hpp"
#include "base/text.hpp"
#include "run/backtest.hpp"
#include "run/batch.hpp"
#include "run/chain_pool.hpp"
#include "run/study.hpp"

namespace epiweave {
namespace {

struct Failure {
  bool bad_input = false;
  std::string text;

  void archive(Archive& archive) { archive(bad_input, text); }
};

}  // namespace

void require_one_command(World& world, std::vector<std::string> words) {
  if (world.rank() != 0) return world.send(0, Message::Subject::kWork, to_bytes(words));
  for (int rank = 1; rank < world.size(); ++rank) {
    std::vector<std::string> theirs;
    from_bytes(world.receive(rank).body, theirs);
    if (theirs == words) continue;
    fail_input(
        "the ranks have different commands: rank 0 has `{}` and rank {} has `{}`. Ranks share one "
        "command; start separate runs separately, as in a job array.",
        join(words, " "), rank, join(theirs, " "));
  }
}

void serve(World& world, const Catalogue& catalogue) {
  for (Message message = world.receive(0); message.subject != Message::Subject::kDismiss;) {
    try {
      // After a failure, this skips the orders that were already under way.
      if (message.subject == Message::Subject::kFit) {
        message = serve_chains(world, catalogue);
      } else if (message.subject == Message::Subject::kStudy) {
        message = serve_replicates(world, catalogue);
      } else if (message.subject == Message::Subject::kBacktest) {
        message = serve_origins(world, catalogue);
      } else {
        if (message.subject == Message::Subject::kBatch) serve_batch(world, catalogue);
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
