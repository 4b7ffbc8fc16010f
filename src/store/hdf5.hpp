#pragma once

// A thin layer over HDF5's C API, private to this folder.

#include <hdf5.h>

#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

#include "base/archive.hpp"

namespace epiweave::h5 {

/// Its text is the innermost cause, such as "No space left on device".
struct Error : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// HDF5 prints its errors unless each thread that uses it calls this.
void silence();
/// Throws Error for a negative status.
hid_t check(hid_t status);

class Handle {
 public:
  Handle() = default;
  explicit Handle(hid_t id) : id_(check(id)) {}
  Handle(Handle&& other) noexcept : id_(std::exchange(other.id_, -1)) {}
  Handle& operator=(Handle&& other) noexcept {
    std::swap(id_, other.id_);
    return *this;
  }
  ~Handle() {
    if (id_ >= 0) H5Idec_ref(id_);
  }

  /// Unlike the destructor, reports a failure.
  void close() { check(H5Idec_ref(std::exchange(id_, -1))); }
  operator hid_t() const { return id_; }

 private:
  hid_t id_ = -1;
};

using Shape = std::vector<hsize_t>;

enum class Mode : std::uint8_t { kRead, kUpdate, kCreate };
Handle open_file(const std::string& path, Mode mode);
/// A file in memory, whose bytes are `image` itself. That must outlive every handle into the file.
Handle open_image(Bytes& image, Mode mode);
/// The bytes of a file that is open for reading. For any other, some versions of HDF5 spoil the
/// checksum of the superblock.
Bytes image_of(hid_t file);
bool has_link(hid_t parent, const std::string& name);
/// Creates the group if it is absent.
Handle require_group(hid_t file, const std::string& name);

/// Variable-length UTF-8.
Handle text_type();
void write_attribute(hid_t object, const std::string& name, const std::string& value);
void write_attribute(hid_t object, const std::string& name, hid_t type, const void* value);

struct Storage {
  /// Numbers are compressed and checksummed in chunks of this shape; empty for a scalar.
  Shape chunk{};
  /// Groups the bytes by significance, which suits whole numbers and spoils runs of one value.
  bool shuffle = false;
  /// Level 0 only copies, but its framing still tells a chunk from one that was zeroed.
  unsigned deflate_level = 1;
  /// With none, each write reaches the file, or fails, at once.
  std::size_t cache_bytes = 0;
  const void* fill = nullptr;
};

/// A dimension of length 0 can grow.
Handle create_dataset(hid_t parent, const std::string& name, hid_t type, const Shape& shape,
                      const Storage& storage);
Handle open_dataset(hid_t parent, const std::string& name);
Shape shape_of(hid_t dataset);
void read_slab(hid_t dataset, hid_t type, const Shape& start, const Shape& count, void* values);
void write_slab(hid_t dataset, hid_t type, const Shape& start, const Shape& count,
                const void* values);
/// Grows the dataset by `count[axis]` and writes the new part.
void append_slab(hid_t dataset, hid_t type, std::size_t axis, const Shape& count,
                 const void* values);

}  // namespace epiweave::h5
