// Ranks as threads of this process, so that a test can hold rank 0 still and watch the others.

#include <deque>
#include <fstream>
#include <mutex>

#include "run/toy_fit.hpp"
#include "run/worker.hpp"
#include "support/scratch_folder.hpp"

namespace epiweave {
namespace {

constexpr int kRanks = 3;

struct Mailboxes {
  std::mutex mutex;
  std::array<std::deque<Message>, kRanks> by_rank;
};

class MailTransport final : public Transport {
 public:
  MailTransport(Mailboxes& boxes, int rank) : boxes_(boxes), rank_(rank) {}

  void send(int to, Message::Subject subject, Bytes body) override {
    const std::lock_guard lock(boxes_.mutex);
    boxes_.by_rank[to].push_back({rank_, subject, std::move(body)});
  }
  bool sending() override { return false; }
  /// Rank 0 asks for any sender, and the others have only one.
  std::optional<Message> poll(int /*from*/) override {
    const std::lock_guard lock(boxes_.mutex);
    std::deque<Message>& box = boxes_.by_rank[rank_];
    if (box.empty()) return std::nullopt;
    Message message = std::move(box.front());
    box.pop_front();
    return message;
  }
  void broadcast(Bytes& bytes) override {
    for (int to = 1; to < kRanks && rank_ == 0; ++to) send(to, Message::Subject::kWork, bytes);
    while (rank_ != 0 && bytes.empty()) bytes = poll(0).value_or(Message()).body;
  }
  void abort() override { std::abort(); }

 private:
  Mailboxes& boxes_;
  int rank_;
};

class Ranks : public testing::Test {
 protected:
  bool fit(const FitJob& job, const FitOutput& out) {
    const auto join = [&](int rank) {
      return World(rank, kRanks, {}, std::make_unique<MailTransport>(boxes_, rank));
    };
    std::vector<std::jthread> workers;
    for (int rank = 1; rank < kRanks; ++rank) {
      workers.emplace_back([&, rank] {
        World world = join(rank);
        serve(world, kToys);
      });
    }
    World world = join(0);
    Progress progress;
    return run_fit(world, job, out, nullptr, progress);
  }

  Mailboxes boxes_;
  ScratchFolder folder_;
};

TEST_F(Ranks, ChainsGoOnWhileRankZeroIsBusyAndTheFileDoesNotShowIt) {
  const FitJob job = toy_job("none", {{"target-ess", "10"}, {"max-rhat", "1.5"}});
  // The run ends at 100 draws, and the check after that would be at 110.
  const std::size_t all_ahead = toy_steps + 4 * job.plan.steps_for(110);
  const auto hold = [&](std::size_t chain, std::size_t index, const Draw& /*draw*/) {
    for (int nap = 0; chain == 3 && index == 99 && toy_steps < all_ahead && nap < 30'000; ++nap)
      std::this_thread::sleep_for(std::chrono::milliseconds(1));
  };
  const OutputFile out(folder_ / "ranks.h5");
  EXPECT_TRUE(fit(job, {&out, nullptr, hold}));
  EXPECT_EQ(toy_steps, all_ahead);
  expect_plain_draws(job, out.path(), 100);
  fit_toy(job, folder_ / "alone.h5");
  for (std::size_t chain = 0; chain < 4; ++chain)
    EXPECT_EQ(Result(out.path()).chain_state(chain),
              Result(folder_ / "alone.h5").chain_state(chain));
}

TEST_F(Ranks, RankZeroMayHaveNoChain) {
  const FitJob job = toy_job("none", {{"draws", "60"}, {"chains", "2"}});
  const OutputFile out(folder_ / "ranks.h5");
  EXPECT_TRUE(fit(job, {&out}));
  expect_plain_draws(job, out.path(), 60);
}

TEST_F(Ranks, CheckpointsTakenAtAnyMomentGoOnToThePlainDraws) {
  FitJob job = toy_job("late and slow", {{"target-ess", "300"}, {"chains", "5"}});
  job.policy.may_lengthen = true;
  job.limits.checkpoint_interval = 0.01;
  std::vector<Bytes> images;
  const OutputFile out(folder_ / "ranks.h5");
  job.limits.interrupted = [&] {
    std::ifstream file(out.path(), std::ios::binary);
    if (file) images.emplace_back(std::istreambuf_iterator(file), std::istreambuf_iterator<char>());
    return false;
  };
  EXPECT_TRUE(fit(job, {&out}));
  const Result whole(out.path());
  EXPECT_EQ(whole.record().lengthenings, 1);

  ASSERT_FALSE(images.empty());
  job.limits = {};
  job.model = kToys.bind({{"fault", "late"}}, job.data);
  FitJob plain = job;
  plain.plan.warmup = whole.record().warmup;
  expect_plain_draws(plain, out.path(), whole.draws());
  for (std::size_t k = 0; k < images.size(); k += images.size() / 8 + 1) {
    const OutputFile resumed(folder_ / "resumed.h5");
    World alone;
    Progress progress;
    run_fit(alone, job, {&resumed}, std::make_unique<Result>(images[k], "image"), progress);
    expect_plain_draws(plain, resumed.path(), whole.draws());
  }
}

}  // namespace
}  // namespace epiweave
