#include "run/world.hpp"

#include <algorithm>
#include <chrono>
#include <thread>

#include "run/machine.hpp"

namespace epiweave {

World::World() {
  const std::vector<int> cores = allowed_cores();
  node_.cores = usable_cores(static_cast<double>(std::count(cores.begin(), cores.end(), 1)), 1);
}

World::World(World&&) noexcept = default;

World::World(int rank, int size, NodeShare node, std::unique_ptr<Transport> transport)
    : rank_(rank), size_(size), node_(node), transport_(std::move(transport)) {}

World::~World() {
  if (!transport_) return;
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
    transport_->abort();
  }
  flush();
}

void World::send(int to, Message::Subject subject, Bytes body) {
  transport_->send(to, subject, std::move(body));
}

void World::flush() {
  while (transport_ && transport_->sending())
    std::this_thread::sleep_for(std::chrono::microseconds(100));
}

std::optional<Message> World::poll(int from) {
  return transport_ ? transport_->poll(from) : std::nullopt;
}

Message World::receive(int from) {
  return *receive(from, [] { return false; });
}

std::optional<Message> World::receive(int from, const std::function<bool()>& give_up) {
  using std::chrono::microseconds;
  for (microseconds nap(20);; nap = std::min(nap * 5 / 4, microseconds(2000))) {
    if (std::optional<Message> message = poll(from)) return message;
    if (give_up()) return std::nullopt;
    // A long message moves only while its sender polls.
    std::this_thread::sleep_for(
        transport_ && transport_->sending() ? std::min(nap, microseconds(200)) : nap);
  }
}

void World::broadcast(Bytes& bytes) {
  if (transport_) transport_->broadcast(bytes);
}

}  // namespace epiweave
