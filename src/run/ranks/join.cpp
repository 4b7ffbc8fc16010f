#include "run/ranks/join.hpp"

#ifdef EPIWEAVE_MPI

#include <mpi.h>

#include <algorithm>
#include <limits>
#include <list>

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

class MpiTransport final : public Transport {
 public:
  ~MpiTransport() override { MPI_Finalize(); }

  void send(int to, Message::Subject subject, Bytes body) override {
    const int length = message_length(body.size());
    Parcel& parcel = parcels_.emplace_back(Parcel{std::move(body)});
    MPI_Isend(parcel.body.data(), length, MPI_BYTE, to, static_cast<int>(subject), MPI_COMM_WORLD,
              &parcel.request);
  }

  bool sending() override {
    drop_delivered();
    return !parcels_.empty();
  }

  std::optional<Message> poll(int from) override {
    drop_delivered();
    int found = 0;
    MPI_Status status;
    // A probe that finds nothing is what makes Open MPI read the network, so it takes two.
    for (int attempt = 0; attempt < 2 && found == 0; ++attempt) {
      MPI_Iprobe(from == World::kAnyRank ? MPI_ANY_SOURCE : from, MPI_ANY_TAG, MPI_COMM_WORLD,
                 &found, &status);
    }
    if (found == 0) return std::nullopt;
    int length = 0;
    MPI_Get_count(&status, MPI_BYTE, &length);
    Message message{status.MPI_SOURCE, static_cast<Message::Subject>(status.MPI_TAG),
                    Bytes(length)};
    MPI_Recv(message.body.data(), length, MPI_BYTE, status.MPI_SOURCE, status.MPI_TAG,
             MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    return message;
  }

  void broadcast(Bytes& bytes) override {
    std::uint64_t size = bytes.size();
    MPI_Bcast(&size, 1, MPI_UINT64_T, 0, MPI_COMM_WORLD);
    bytes.resize(size);
    constexpr std::size_t kPiece = std::size_t{1} << 30;
    for (std::size_t start = 0; start < size; start += kPiece) {
      MPI_Bcast(bytes.data() + start, message_length(std::min(kPiece, size - start)), MPI_BYTE, 0,
                MPI_COMM_WORLD);
    }
  }

  void abort() override { MPI_Abort(MPI_COMM_WORLD, 1); }

 private:
  struct Parcel {
    Bytes body;
    MPI_Request request = MPI_REQUEST_NULL;
  };

  void drop_delivered() {
    parcels_.remove_if([](Parcel& parcel) {
      int done = 0;
      MPI_Test(&parcel.request, &done, MPI_STATUS_IGNORE);
      return done != 0;
    });
  }

  std::list<Parcel> parcels_;
};

}  // namespace

World join_ranks() {
  if (!launched_with_mpi()) return {};
  int provided = 0, rank = 0, size = 1;
  MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &size);
  return {rank, size, share_node(), std::make_unique<MpiTransport>()};
}

}  // namespace epiweave

#else

epiweave::World epiweave::join_ranks() {
  return {};
}

#endif
