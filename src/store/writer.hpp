#pragma once

#include <memory>

#include "store/output_file.hpp"
#include "store/result.hpp"

namespace epiweave {

/// What messages and advice call a result that is in memory.
inline constexpr const char* kUnsavedName = "RUN.h5";

/// Collects draws in a nameless working file beside the output, so memory does not grow with the
/// run and a killed run leaves nothing behind. Publishing copies that file and completes the copy:
/// each checkpoint is a whole result.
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
  void publish(const Provenance& provenance, const FitRecord& record, const Tree& data,
               const Tree& derived, const std::vector<Bytes>& chain_states);

  /// As last published.
  Result result() const;

 private:
  struct Working;
  std::unique_ptr<Working> working_;
};

void write_document(const OutputFile& out, const Document& document);

}  // namespace epiweave
