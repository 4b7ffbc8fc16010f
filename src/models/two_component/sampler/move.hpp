#pragma once

#include <algorithm>
#include <chrono>
#include <string>
#include <vector>

#include "base/archive.hpp"
#include "models/two_component/sampler/workspace.hpp"

namespace epiweave::two_component {

class Stopwatch {
 public:
  /// The seconds since the last lap, or since it was made.
  double lap() {
    const auto before = last_;
    last_ = std::chrono::steady_clock::now();
    return std::chrono::duration<double>(last_ - before).count();
  }

 private:
  std::chrono::steady_clock::time_point last_ = std::chrono::steady_clock::now();
};

/// The switch, tally and time of one algorithm.
struct MoveAccount {
  MoveTally tally;  ///< Its name is the algorithm's, or empty if this fit never runs it.
  double seconds = 0;
  bool enabled = true;

  void archive(Archive& archive) { archive(tally, seconds); }
};

/// A transition that keeps the posterior, once warm-up is over. Most are one algorithm. Algorithms
/// that share their tuning are the numbered parts of one move.
class Move {
 public:
  explicit Move(const std::string& name) : Move(std::vector{name}) {}
  explicit Move(const std::vector<std::string>& parts);
  virtual ~Move() = default;

  /// Applies and times the move, unless all its parts are switched off.
  virtual void run(Workspace& work);
  /// The factor by which a cycle that holds this move should multiply its repeats. It may not
  /// depend on anything that the cycle changes after warm-up.
  virtual int pace(const Workspace& /*work*/) const { return 1; }
  /// By default, what `count` has counted.
  virtual std::vector<MoveTally> tallies() const;
  /// Saves or restores what warm-up has tuned.
  virtual void archive(Archive& /*archive*/) {}
  /// Raise it when `archive` changes its layout or meaning. Older checkpoints then tune again.
  virtual int tuning_version() const { return 1; }
  /// Called once `archive` has restored the tuning of a fit to fewer rows, whose warm-up then goes
  /// on for a few steps. It extends whatever is sized by the rows, or returns false to start anew.
  virtual bool extend_tuning(const Workspace& /*work*/) { return true; }
  /// The moves that a cycle holds, in order, or else this one.
  virtual std::vector<Move*> members() { return {this}; }

  std::vector<MoveAccount>& accounts() { return accounts_; }
  const std::vector<MoveAccount>& accounts() const { return accounts_; }

 protected:
  virtual void apply(Workspace& work) = 0;

  bool enabled(std::size_t part) const { return accounts_[part].enabled; }
  /// Counts a proposal made after warm-up, and passes its outcome on.
  bool count(const Workspace& work, bool accepted, std::size_t part = 0);
  /// Gives `part` the time since `apply` began, or since the last lap. What is left at the end
  /// goes to the first part that is enabled.
  void charge(const Workspace& work, std::size_t part);
  double lap() { return stopwatch_.lap(); }

 private:
  std::vector<MoveAccount> accounts_;
  Stopwatch stopwatch_;
};

using Moves = std::vector<MovePointer>;

/// Applies those of `moves` that exist in turn, `repeats` times over.
MovePointer cycle_of(int repeats, Moves moves);
template <class... Pointers>
MovePointer cycle(int repeats, Pointers... moves) {
  Moves all;
  (all.push_back(std::move(moves)), ...);
  return cycle_of(repeats, std::move(all));
}

/// Calls its second argument, which runs some moves, and may prepare and finish their work.
using Enclosure = std::function<void(Workspace&, const std::function<void()>&)>;
MovePointer enclosed(MovePointer moves, Enclosure around);

/// Switches off the algorithms of these names. One that `schedule` lacks is an InputError.
void disable_moves(Move& schedule, const std::vector<std::string>& names);

/// Counts a proposal made after warm-up, and passes its outcome on.
inline bool tallied(MoveTally& tally, const Stage& stage, bool accepted) {
  if (!stage.warming()) {
    tally.proposed += 1;
    tally.accepted += accepted ? 1 : 0;
  }
  return accepted;
}

/// The weight of the newest value in a mean over roughly the last quarter of `count` values.
inline double forgetting(double count) {
  return 4 / (count + 3);
}

}  // namespace epiweave::two_component
