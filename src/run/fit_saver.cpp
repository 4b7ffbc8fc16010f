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
    states_.clear();
    // One at a time, since all states together may fill much of the memory.
    for (ChainReport& chain : snapshot_.chains) {
      snapshot_.record.tallies.push_back(chain.tallies);
      states_.push_back(to_bytes(chain));
      chain = {};
    }
    write_snapshot({});
    if (!snapshot_.last) states_.clear();
    publishing_seconds_ = elapsed_seconds() - begun;
  });
}

void FitSaver::write_block() {
  writer_->append(std::exchange(block_, {}));
}

void FitSaver::write_snapshot(Tree derived) {
  derived.merge(snapshot_.sampler);
  Provenance provenance = job_.provenance;
  provenance.finished = snapshot_.finished;
  writer_->publish(provenance, snapshot_.record, job_.data, derived, states_);
}

bool FitSaver::derive(double deadline) {
  wait();
  // The work holds on to the writer because HDF5 may not be called from two threads, even to close
  // a file.
  const auto derived = std::make_shared<Tree>();
  const auto work = [derived, model = job_.model, writer = writer_, seed = job_.plan.seed,
                     threads = snapshot_.record.threads] {
    with_threads(threads, [&] { *derived = model->derive(writer->result(), derive_stream(seed)); });
  };
  if (!finish_by(deadline, work)) return false;
  snapshot_.record.derived = true;
  write_snapshot(std::move(*derived));
  return true;
}

}  // namespace epiweave
