#include "run/fit_saver.hpp"

#include <utility>

#include "run/streams.hpp"
#include "run/threads.hpp"

namespace epiweave {

FitSaver::FitSaver(const FitJob& job, const FitOutput& out, bool background)
    : job_(job), out_(out), background_(background) {
  start_over();
}

bool FitSaver::busy() {
  if (running_.valid() && running_.wait_for(std::chrono::seconds(0)) != std::future_status::ready)
    return true;
  wait();
  return false;
}

void FitSaver::wait() {
  if (running_.valid()) running_.get();
}

void FitSaver::start(const std::function<void()>& job) {
  try {
    if (background_) running_ = std::async(std::launch::async, job);
  } catch (const std::system_error&) {  // NOLINT(bugprone-empty-catch): this thread does the job.
  }
  if (!running_.valid()) job();
}

void FitSaver::start_over() {
  wait();
  writer_.reset();
  const Layout& layout = job_.model->layout();
  if (out_.file != nullptr) {
    writer_ = std::make_shared<FitWriter>(*out_.file, layout, job_.plan.chains);
  } else if (out_.image) {
    writer_ = std::make_shared<FitWriter>(out_.image, layout, job_.plan.chains);
  }
}

void FitSaver::append(DrawBlock block) {
  wait();
  if (!writer_) return;
  block_ = std::move(block);
  start([this] { write_block(); });
}

void FitSaver::publish(DrawBlock block, FitSnapshot snapshot) {
  wait();
  block_ = std::move(block);
  snapshot_ = std::move(snapshot);
  start([this] {
    write_block();
    const double begun = elapsed_seconds();
    snapshot_.record.tallies.clear();
    std::vector<Bytes> states;
    // One at a time, since all states together may fill much of the memory.
    for (ChainReport& chain : snapshot_.chains) {
      snapshot_.record.tallies.push_back(chain.tallies);
      states.push_back(to_bytes(chain));
      chain = {};
    }
    Provenance provenance = job_.provenance;
    provenance.finished = snapshot_.finished;
    const std::size_t size =
        writer_->draft(provenance, snapshot_.record, job_.data, snapshot_.sampler, states);
    if (!snapshot_.last || size <= out_.largest_copied) writer_->publish();
    publishing_seconds_ = elapsed_seconds() - begun;
  });
}

void FitSaver::write_block() {
  writer_->append(std::exchange(block_, {}));
}

std::optional<Tree> FitSaver::derive(double deadline) const {
  // The work holds on to the writer because HDF5 may not be called from two threads, even to close
  // a file. The draft is opened here, since it may be renamed once the work is given up.
  const auto derived = std::make_shared<Tree>();
  const bool done =
      finish_by(deadline, [derived, model = job_.model, writer = writer_,
                           result = std::make_shared<Result>(writer_->result()),
                           seed = job_.plan.seed, threads = snapshot_.record.threads] {
        with_threads(threads, [&] { *derived = model->derive(*result, derive_stream(seed)); });
      });
  return done ? std::optional(std::move(*derived)) : std::nullopt;
}

bool FitSaver::finish(bool deriving, double deadline) {
  wait();
  std::optional<Tree> derived;
  try {
    if (deriving) derived = derive(deadline);
  } catch (...) {
    writer_->publish();
    throw;
  }
  if (derived) writer_->add_derived(*derived);
  writer_->publish();
  return derived.has_value();
}

}  // namespace epiweave
