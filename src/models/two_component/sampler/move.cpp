#include "models/two_component/sampler/move.hpp"

#include <fmt/format.h>

#include "base/error.hpp"
#include "base/text.hpp"
#include "models/two_component/sampler/retired.hpp"

namespace epiweave::two_component {
namespace {

class Cycle : public Move {
 public:
  Cycle(int repeats, Moves moves, Enclosure around = {})
      : Move(std::vector<std::string>{}),
        repeats_(repeats),
        moves_(std::move(moves)),
        around_(std::move(around)) {}

  void run(Workspace& work) override {
    around_ ? around_(work, [&] { apply(work); }) : apply(work);
  }
  std::vector<MoveTally> tallies() const override {
    std::vector<MoveTally> all;
    for (const MovePointer& move : moves_) {
      for (MoveTally& tally : move->tallies()) all.push_back(std::move(tally));
    }
    return all;
  }
  void archive(Archive& archive) override {
    for (const MovePointer& move : moves_) move->archive(archive);
  }
  std::vector<Move*> members() override {
    std::vector<Move*> all;
    for (const MovePointer& move : moves_)
      std::ranges::copy(move->members(), std::back_inserter(all));
    return all;
  }

 private:
  void apply(Workspace& work) override {
    int pace = 1;
    for (const MovePointer& move : moves_) pace = std::max(pace, move->pace(work));
    for (int repeat = 0; repeat < repeats_ * pace; ++repeat) {
      for (const MovePointer& move : moves_) move->run(work);
    }
  }

  int repeats_;
  Moves moves_;
  Enclosure around_;
};

}  // namespace

Move::Move(const std::vector<std::string>& parts) {
  for (const std::string& name : parts)
    accounts_.push_back({.tally = {name}, .enabled = !name.empty()});
}

void Move::run(Workspace& work) {
  if (std::ranges::none_of(accounts_, &MoveAccount::enabled)) return;
  lap();
  apply(work);
  charge(work, std::ranges::find_if(accounts_, &MoveAccount::enabled) - accounts_.begin());
}

std::vector<MoveTally> Move::tallies() const {
  std::vector<MoveTally> all;
  for (const MoveAccount& account : accounts_) {
    if (!account.tally.name.empty()) all.push_back(account.tally);
  }
  return all;
}

bool Move::count(const Workspace& work, bool accepted, std::size_t part) {
  return tallied(accounts_[part].tally, work.stage, accepted);
}

void Move::charge(const Workspace& work, std::size_t part) {
  if (!work.stage.warming()) accounts_[part].seconds += lap();
}

MovePointer cycle_of(int repeats, Moves moves) {
  std::erase(moves, nullptr);
  return std::make_unique<Cycle>(repeats, std::move(moves));
}

MovePointer enclosed(MovePointer moves, Enclosure around) {
  Moves all;
  if (moves) all.push_back(std::move(moves));
  return std::make_unique<Cycle>(1, std::move(all), std::move(around));
}

void disable_moves(Move& schedule, const std::vector<std::string>& names) {
  std::vector<std::string> known;
  for (Move* move : schedule.members()) {
    for (MoveAccount& account : move->accounts()) {
      if (account.tally.name.empty()) continue;
      known.push_back(account.tally.name);
      if (std::ranges::count(names, account.tally.name) > 0) account.enabled = false;
    }
  }
  for (const std::string& name : names) {
    if (std::ranges::count(known, name) == 0 && !is_retired_move(name)) {
      reject_setting("disable-move", fmt::format("this fit has no move {}. Its moves are {}", name,
                                                 join(known, ", ")));
    }
  }
}

}  // namespace epiweave::two_component
