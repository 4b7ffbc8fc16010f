#pragma once

// Independent tasks, handed to whichever thread of any rank is free, with checkpoints. An outcome
// depends on the setup and the task's number alone, so neither ranks nor interruptions change it.

#include "run/catalogue.hpp"
#include "run/progress.hpp"
#include "run/stopping.hpp"
#include "run/task_threads.hpp"
#include "run/world.hpp"

namespace epiweave {

/// Every rank makes its work from the same bytes.
using WorkMaker = TaskWork (*)(const Catalogue& catalogue, const Bytes& setup);

struct TaskList {
  Message::Subject subject;  ///< Tells the other ranks which WorkMaker to use.
  Bytes setup;
  WorkMaker make_work;
  std::string noun;             ///< For one task.
  std::size_t done_before = 0;  ///< By earlier runs.
  std::vector<std::size_t> tasks{};

  /// Throws now what every task would. It may be abandoned, so it must own all that it uses.
  std::function<void(NodeShare node, std::size_t threads)> check{};
  /// The progress to show meanwhile.
  std::function<std::string()> check_status{};
  std::function<void(const Bytes& outcome)> record{};
  /// Writes all that was recorded. `seconds` are those of this run so far.
  std::function<void(double seconds, bool finished)> save{};
};

/// On rank 0. False if it stopped early, which drops the tasks in hand.
bool run_tasks(World& world, const Catalogue& catalogue, const TaskList& list, const Limits& limits,
               Progress& progress);

/// The other ranks' side. Returns the message that ended it.
Message serve_tasks(World& world, const Catalogue& catalogue, WorkMaker make_work);

}  // namespace epiweave
