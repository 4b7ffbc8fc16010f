#include "run/world.hpp"

#include <mpi.h>

#include <algorithm>
#include <chrono>
#include <limits>
#include <list>
#include <thread>

#include "run/machine.hpp"

namespace epiweave {
namespace {

int message_length(std::size_t bytes) {
  if (bytes > std::numeric_limits<int>::max()) {
    throw std::runtime_error("a message between ranks is larger than 2 GB");
  }
  return static_cast<int>(bytes);
}

/// A core that k ranks may use counts as 1/k of a core for each.
NodeShare share_node() {
  MPI_Comm node = MPI_COMM_NULL;
  MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node);
  int ranks = 1;
  MPI_Comm_size(node, &ranks);
  const std::vector<int> mine = allowed_cores();
  std::vector<int> users(mine.size());
  MPI_Allreduce(mine.data(), users.data(), message_length(mine.size()), MPI_INT, MPI_SUM, node);
  MPI_Comm_free(&node);
  double share = 0;
  for (std::size_t core = 0; core < mine.size(); ++core) {
    if (mine[core] != 0) share += 1.0 / users[core];
  }
  return {static_cast<std::size_t>(ranks), usable_cores(share, ranks)};
}

}  // namespace

struct World::Outbox {
  struct Parcel {
    Bytes body;
    MPI_Request request = MPI_REQUEST_NULL;
  };
  std::list<Parcel> parcels;

  void drop_delivered() {
    parcels.remove_if([](Parcel& parcel) {
      int done = 0;
      MPI_Test(&parcel.request, &done, MPI_STATUS_IGNORE);
      return done != 0;
    });
  }
};

World::World() {
  const std::vector<int> cores = allowed_cores();
  node_.cores = usable_cores(static_cast<double>(std::count(cores.begin(), cores.end(), 1)), 1);
}

World::World(World&&) noexcept = default;

World World::join() {
  World world;
  if (!launched_with_mpi()) return world;
  int provided = 0;
  MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
  MPI_Comm_rank(MPI_COMM_WORLD, &world.rank_);
  MPI_Comm_size(MPI_COMM_WORLD, &world.size_);
  world.node_ = share_node();
  world.outbox_ = std::make_unique<Outbox>();
  return world;
}

World::~World() {
  if (!outbox_) return;
  try {
    if (rank_ == 0) {
      for (int rank = 1; rank < size_; ++rank) send(rank, Message::Subject::kDismiss);
      // Replies that were under way come first, and are dropped.
      for (int left = size_ - 1; left > 0;) {
        if (receive().subject == Message::Subject::kDismiss) --left;
      }
    } else {
      send(0, Message::Subject::kDismiss);
    }
  } catch (const std::exception&) {
    MPI_Abort(MPI_COMM_WORLD, 1);
  }
  flush();
  MPI_Finalize();
}

void World::send(int to, Message::Subject subject, Bytes body) {
  const int length = message_length(body.size());
  Outbox::Parcel& parcel = outbox_->parcels.emplace_back(Outbox::Parcel{std::move(body)});
  MPI_Isend(parcel.body.data(), length, MPI_BYTE, to, static_cast<int>(subject), MPI_COMM_WORLD,
            &parcel.request);
}

void World::flush() {
  while (outbox_) {
    outbox_->drop_delivered();
    if (outbox_->parcels.empty()) return;
    std::this_thread::sleep_for(std::chrono::microseconds(100));
  }
}

std::optional<Message> World::poll(int from) {
  if (!outbox_) return std::nullopt;
  outbox_->drop_delivered();
  int found = 0;
  MPI_Status status;
  // A probe that finds nothing is what makes Open MPI read the network, so it takes two.
  for (int attempt = 0; attempt < 2 && found == 0; ++attempt) {
    MPI_Iprobe(from == kAnyRank ? MPI_ANY_SOURCE : from, MPI_ANY_TAG, MPI_COMM_WORLD, &found,
               &status);
  }
  if (found == 0) return std::nullopt;
  int length = 0;
  MPI_Get_count(&status, MPI_BYTE, &length);
  Message message{status.MPI_SOURCE, static_cast<Message::Subject>(status.MPI_TAG), Bytes(length)};
  MPI_Recv(message.body.data(), length, MPI_BYTE, status.MPI_SOURCE, status.MPI_TAG, MPI_COMM_WORLD,
           MPI_STATUS_IGNORE);
  return message;
}

Message World::receive(int from) {
  using std::chrono::microseconds;
  for (microseconds nap(20);; nap = std::min(nap * 5 / 4, microseconds(2000))) {
    if (std::optional<Message> message = poll(from)) return std::move(*message);
    // A long message moves only while its sender polls.
    std::this_thread::sleep_for(outbox_->parcels.empty() ? nap : std::min(nap, microseconds(200)));
  }
}

void World::broadcast(Bytes& bytes) {
  if (!outbox_) return;
  std::uint64_t size = bytes.size();
  MPI_Bcast(&size, 1, MPI_UINT64_T, 0, MPI_COMM_WORLD);
  bytes.resize(size);
  constexpr std::size_t kPiece = std::size_t{1} << 30;
  for (std::size_t start = 0; start < size; start += kPiece) {
    MPI_Bcast(bytes.data() + start, message_length(std::min(kPiece, size - start)), MPI_BYTE, 0,
              MPI_COMM_WORLD);
  }
}

}  // namespace epiweave
