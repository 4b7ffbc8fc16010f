#include "models/two_component/sampler/checkpoint.hpp"

#include <stdexcept>

namespace epiweave::two_component {
namespace {

/// Format 1 has the size of a block in this place, which is never as large.
constexpr std::uint64_t kNamedPartsTag = 0xE91'3EA7'E000'0002;

constexpr const char* kShockRecord = "shock_record";
constexpr const char* kInherited = "inherited";

struct SavedPosition {
  std::map<std::string, std::vector<double>> blocks;
  std::map<std::string, Bytes> parts;
  Random random{0};

  void archive(Archive& archive) { archive(blocks, parts, random); }
  /// Moves the part of this name to `value`, if there is one.
  template <class Value>
  void take(const char* name, Value& value) {
    if (const auto found = parts.extract(name)) from_bytes(found.mapped(), value);
  }
};

struct SavedTuning {
  std::map<std::string, double> plan;
  std::vector<std::string> moves;
  Bytes values;

  void archive(Archive& archive) { archive(plan, moves, values); }
};

/// Each move's parts and the version of its tuning.
std::vector<std::string> move_signatures(Move& schedule) {
  std::vector<std::string> all;
  for (const Move* move : schedule.members()) {
    std::string& signature = all.emplace_back(std::to_string(move->tuning_version()));
    for (const MoveAccount& account : move->accounts())
      signature += " " + (account.enabled ? account.tally.name : "-");
  }
  return all;
}

void archive_tuning(Archive& archive, Move& schedule) {
  archive(schedule);
  for (Move* move : schedule.members()) archive(move->accounts());
}

/// A setting that only one side knows is no difference, nor is the rounding of another compiler.
bool same_plan(const std::map<std::string, double>& saved, const SamplerPlan& plan) {
  return std::ranges::all_of(plan.settings(), [&](const auto& setting) {
    const auto found = saved.find(setting.first);
    return found == saved.end() ||
           static_cast<float>(found->second) == static_cast<float>(setting.second);
  });
}

SavedPosition read_format_1(Archive& archive, const Spec& spec) {
  SavedPosition saved;
  for (const Block block : kFormat1Blocks) {
    std::vector<double> values;
    archive(values);
    if (!values.empty()) saved.blocks[spec.blocks[block].name] = std::move(values);
  }
  const auto read = [&](const char* name, auto part) {
    archive(part);
    saved.parts[name] = to_bytes(part);
  };
  read("changepoints", std::vector<std::size_t>());
  read("levels", std::vector<double>());
  read("graph", Graph());
  read("imputed", std::vector<double>());
  archive(saved.random);
  return saved;
}

/// What `saved` lacks stays at the chain's start. Returns whether it had every block.
bool take_position(SavedPosition saved, Workspace& work) {
  const Spec& spec = work.spec;
  bool whole = true;
  for (std::size_t b = 0; b < kBlocks; ++b) {
    if (spec.blocks[b].size == 0) continue;
    const auto found = saved.blocks.find(spec.blocks[b].name);
    if (found == saved.blocks.end()) {
      whole = false;
    } else if (found->second.size() == spec.blocks[b].size) {
      work.state.parameters.values[b] = found->second;
      saved.blocks.erase(found);
    }
  }
  work.state.for_each_part([&](const char* name, auto& part) { saved.take(name, part); });
  saved.take(kShockRecord, work.shock_record);
  const LambdaPath& path = work.state.parameters.lambda;
  if (!saved.blocks.empty() || !saved.parts.empty() ||
      static_cast<std::size_t>(work.state.graph.nodes()) != spec.units ||
      work.state.imputed.size() != spec.missing.size() ||
      work.state.shocks.size() != (spec.shocks ? spec.units * spec.shocks->length() : 0) ||
      path.levels.size() != path.changepoints.size() + 1 ||
      path.start(path.changepoints.size()) >= spec.steps)
    throw std::runtime_error("the saved position belongs to another model");
  work.random = saved.random;
  work.reset();
  return whole;
}

/// Returns whether `read` succeeded. If not, the moves are left as they were.
template <class Read>
bool try_tuning(Move& schedule, Read read) {
  Archive fresh;
  archive_tuning(fresh, schedule);
  try {
    if (read()) return true;
  } catch (const std::runtime_error&) {  // NOLINT(bugprone-empty-catch): as if it returned false.
  }
  const Bytes bytes = fresh.take();
  Archive undo(bytes);
  archive_tuning(undo, schedule);
  return false;
}

/// Returns whether the saved tuning was these moves'.
bool take_tuning(const SavedTuning& tuned, Move& schedule) {
  return tuned.moves == move_signatures(schedule) && try_tuning(schedule, [&] {
           Archive values(tuned.values);
           archive_tuning(values, schedule);
           return values.exhausted();
         });
}

/// Reads the tag, unless the chain is in format 1, which has none.
bool read_tag(Archive& archive) {
  std::uint64_t tag = 0;
  Archive ahead = archive;
  ahead(tag);
  if (tag == kNamedPartsTag) archive = ahead;
  return tag == kNamedPartsTag;
}

}  // namespace

void Checkpoint::save(Archive& archive) const {
  SavedPosition position{.blocks = {}, .parts = {}, .random = work.random};
  for (std::size_t b = 0; b < kBlocks; ++b) {
    if (work.spec.blocks[b].size > 0)
      position.blocks[work.spec.blocks[b].name] = work.state.parameters.values[b];
  }
  work.state.for_each_part(
      [&](const char* name, auto& part) { position.parts[name] = to_bytes(part); });
  if (work.spec.shocks) position.parts[kShockRecord] = to_bytes(work.shock_record);
  if (inherited.steps > 0) position.parts[kInherited] = to_bytes(inherited);
  Archive values;
  archive_tuning(values, moves);
  SavedTuning tuned{plan.settings(), move_signatures(moves), values.take()};
  std::uint64_t tag = kNamedPartsTag;
  archive(tag, position, retuning, tuned);
}

void Checkpoint::restore(Archive& archive, bool last) const {
  if (!read_tag(archive)) {
    const auto unchanged = [](const Move* move) { return move->tuning_version() == 1; };
    const auto read = [&] {
      archive(moves);
      return !last || archive.exhausted();
    };
    if (take_position(read_format_1(archive, work.spec), work) &&
        std::ranges::all_of(moves.members(), unchanged) && try_tuning(moves, read))
      return;
    // There is no telling where this chain's tuning ends.
    archive = Archive(std::span<const unsigned char>());
    drop_tuning();
    return;
  }
  SavedPosition position;
  SavedTuning tuned;
  archive(position, retuning, tuned);
  position.take(kInherited, inherited);
  if (!take_position(std::move(position), work) || !same_plan(tuned.plan, plan) ||
      !take_tuning(tuned, moves))
    drop_tuning();
}

void Checkpoint::inherit(Archive& archive, const Predecessor& before) const {
  SavedPosition position;
  Retuning unfinished;
  SavedTuning tuned;
  if (read_tag(archive)) {
    archive(position, unfinished, tuned);
  } else {
    position = read_format_1(archive, work.spec);
  }
  State earlier;
  for (std::size_t b = 0; b < kBlocks; ++b)
    earlier.parameters.values[b] = position.blocks[work.spec.blocks[b].name];
  earlier.for_each_part([&](const char* name, auto& part) { position.take(name, part); });
  carry_over(earlier, before, work.spec, work.state);
  // With the same seed every week, the chain's own stream would repeat itself.
  work.random = Random(work.random(), position.random());
  work.reset();
  position.take(kInherited, inherited);
  inherited.steps += std::max<std::size_t>(before.warmup, 1);

  const std::vector<Move*> members = moves.members();
  std::vector<Bytes> fresh(members.size());
  std::ranges::transform(members, fresh.begin(), [](Move* move) { return to_bytes(*move); });
  if (unfinished.due || !before.same_blocks || !take_tuning(tuned, moves)) return drop_tuning();
  for (std::size_t k = 0; k < members.size(); ++k) {
    if (!members[k]->extend_tuning(work)) from_bytes(fresh[k], *members[k]);
    for (MoveAccount& account : members[k]->accounts()) account.seconds = 0;
  }
  inherited.tallies = moves.tallies();
}

void Checkpoint::drop_tuning() const {
  retuning = {.due = true, .steps_done = 0, .times = retuning.times + 1};
  inherited.tallies.clear();
}

ShockRecord Checkpoint::read_shock_record(Archive& archive) {
  SavedPosition position;
  if (read_tag(archive)) archive(position);
  ShockRecord record;
  position.take(kShockRecord, record);
  return record;
}

}  // namespace epiweave::two_component
