#pragma once

#include <memory>

#include "store/output_file.hpp"
#include "store/result.hpp"

namespace epiweave {

/// What messages and advice call a result that is in memory.
inline constexpr const char* kUnsavedName = "RUN.h5";

/// Collects draws in a nameless working file beside the output, so memory does not grow with the
/// run and a killed run leaves nothing behind. A draft is a completed copy of that file, so each
/// checkpoint is a whole result.
class FitWriter {
 public:
  /// `out` must outlive the writer.
  FitWriter(const OutputFile& out, const Layout& layout, std::size_t chains);
  /// Works in memory, and publishes the bytes of the file to `image`.
  FitWriter(std::shared_ptr<Bytes> image, const Layout& layout, std::size_t chains);
  ~FitWriter();

  std::size_t draws() const;
  /// The same number of draws for every chain.
  void append(const std::vector<std::vector<Draw>>& by_chain);
  /// Returns its size in bytes. `groups` go beside `data`.
  std::size_t draft(const Provenance& provenance, const FitRecord& record, const Tree& data,
                    const Tree& groups, const std::vector<Bytes>& chain_states);
  /// Adds Model::derive's groups to the draft, or to a copy of it once it is published.
  void add_derived(const Tree& derived);
  /// Makes the draft the output, unless it already is.
  void publish();

  /// The draft, published or not.
  Result result() const;

 private:
  struct Working;
  std::unique_ptr<Working> working_;
};

void write_document(const OutputFile& out, const Document& document);

}  // namespace epiweave
