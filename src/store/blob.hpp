#pragma once

// Checksummed strings of bytes, in the file's group `checkpoint`.

#include "store/hdf5.hpp"

namespace epiweave {

bool has_blob(hid_t file, const std::string& name);
/// In place of any of that name.
void write_blob(hid_t file, const std::string& name, const Bytes& bytes);
Bytes read_blob(hid_t file, const std::string& name);

/// As `write_blob` of `to_bytes(items)`, with no copy of the whole, which may be gigabytes.
void write_blob_list(hid_t file, const std::string& name, const std::vector<Bytes>& items);

/// Reads single items of such a list.
class BlobList {
 public:
  BlobList(hid_t file, const std::string& name);
  Bytes read(std::size_t item);

 private:
  std::uint64_t number_at(std::uint64_t place) const;

  h5::Handle dataset_;
  std::uint64_t size_;
  std::vector<std::uint64_t> starts_;  ///< Of the items, as far as they have been found.
};

}  // namespace epiweave
