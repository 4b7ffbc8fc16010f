#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>

#include "base/archive.hpp"

namespace epiweave {

struct Message {
  enum class Subject : std::uint8_t {
    kFit,      ///< To a worker: a broadcast follows that describes chains to run.
    kStudy,    ///< Likewise, for replicates.
    kWork,     ///< An order, or its reply.
    kEnd,      ///< The fit or study is over; a worker that sends it has met a signal.
    kFailure,  ///< In place of a reply.
    kDismiss,  ///< The program is over; the worker sends it back.
    /// As kFit, for a batch of trials.
    kBatch,
    /// As kFit, for the origins of a backtest.
    kBacktest,
  };

  int from = 0;
  Subject subject = Subject::kWork;
  Bytes body{};
};

/// What one rank knows of the node that it shares.
struct NodeShare {
  std::size_t ranks = 1;  ///< On this node.
  std::size_t cores = 1;  ///< This rank's share.
};

/// How messages travel between ranks: MPI, in run/ranks.
class Transport {
 public:
  virtual ~Transport() = default;
  virtual void send(int to, Message::Subject subject, Bytes body) = 0;
  /// Moves what was sent along, and says whether any of it has yet to leave.
  virtual bool sending() = 0;
  virtual std::optional<Message> poll(int from) = 0;
  virtual void broadcast(Bytes& bytes) = 0;
  /// Ends every rank.
  virtual void abort() = 0;
};

/// The ranks of a run. Rank 0 runs the command, and the others only answer its orders
/// (worker.hpp), so an error has one place to be printed and no rank can be left waiting in a
/// collective call. For use by the main thread alone.
class World {
 public:
  static constexpr int kAnyRank = -1;

  /// A world of one rank.
  World();
  World(int rank, int size, NodeShare node, std::unique_ptr<Transport> transport);
  World(World&&) noexcept;
  /// On rank 0, dismisses the others, whatever they are doing.
  ~World();

  int rank() const { return rank_; }
  int size() const { return size_; }
  bool uses_mpi() const { return transport_ != nullptr; }
  const NodeShare& node() const { return node_; }

  /// Returns at once; later calls complete the transfer.
  void send(int to, Message::Subject subject, Bytes body = {});
  /// Waits until all that was sent has left, before work that would keep it waiting.
  void flush();
  std::optional<Message> poll(int from = kAnyRank);
  /// Sleeps between polls: a rank that spins takes a core from those that work.
  Message receive(int from = kAnyRank);
  /// The same, but it returns nothing once there is no message and `give_up` holds.
  std::optional<Message> receive(int from, const std::function<bool()>& give_up);
  /// From rank 0, to ranks that were told to expect it.
  void broadcast(Bytes& bytes);

 private:
  int rank_ = 0;
  int size_ = 1;
  NodeShare node_;
  std::unique_ptr<Transport> transport_;  ///< Null without MPI.
};

}  // namespace epiweave
