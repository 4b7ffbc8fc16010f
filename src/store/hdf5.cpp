#include "store/hdf5.hpp"

#include <algorithm>
#include <atomic>

namespace epiweave::h5 {

void silence() {
  // HDF5's exit handler crashes on a file that a full disk kept it from closing.
  [[maybe_unused]] static const herr_t once = H5dont_atexit();
  H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
}

namespace {

Handle make_space(const Shape& shape, const hsize_t* limits = nullptr) {
  return Handle(H5Screate_simple(static_cast<int>(shape.size()), shape.data(), limits));
}

Handle select_slab(hid_t dataset, const Shape& start, const Shape& count) {
  Handle space(H5Dget_space(dataset));
  check(H5Sselect_hyperslab(space, H5S_SELECT_SET, start.data(), nullptr, count.data(), nullptr));
  return space;
}

Handle chunk_cache(std::size_t bytes) {
  Handle access(H5Pcreate(H5P_DATASET_ACCESS));
  check(H5Pset_chunk_cache(access, 10007, bytes, 1));
  return access;
}

/// netCDF lists objects in the order of their creation.
Handle ordered_group_properties(hid_t kind) {
  Handle properties(H5Pcreate(kind));
  check(H5Pset_link_creation_order(properties, H5P_CRT_ORDER_TRACKED | H5P_CRT_ORDER_INDEXED));
  check(H5Pset_attr_creation_order(properties, H5P_CRT_ORDER_TRACKED | H5P_CRT_ORDER_INDEXED));
  check(H5Pset_obj_track_times(properties, false));
  return properties;
}

}  // namespace

hid_t check(hid_t status) {
  if (status >= 0) return status;
  std::string cause = "HDF5 failed";
  const auto keep = [](unsigned /*depth*/, const H5E_error2_t* error, void* text) -> herr_t {
    if (error->desc != nullptr) *static_cast<std::string*>(text) = error->desc;
    return 1;
  };
  H5Ewalk2(H5E_DEFAULT, H5E_WALK_UPWARD, keep, &cause);
  const std::string marker = "error message = '";
  if (const std::size_t at = cause.find(marker); at != std::string::npos) {
    cause.erase(0, at + marker.size());
    cause.resize(std::min(cause.size(), cause.find('\'')));
  }
  throw Error(cause);
}

namespace {

/// Null if memory has run out, since no exception may pass through HDF5.
void* grown(void* bytes, std::size_t size) {
  Bytes& image = *static_cast<Bytes*>(bytes);
  try {
    image.resize(std::max(size, image.size()));
  } catch (const std::bad_alloc&) {
    return nullptr;
  }
  return image.data();
}

Handle open_with(const Handle& access, const std::string& path, Mode mode) {
#if H5_VERSION_GE(1, 12, 1) || (H5_VERSION_GE(1, 10, 7) && H5_VERS_MINOR == 10)
  // Its locks fail on NFS and Lustre, and a published file never changes.
  check(H5Pset_file_locking(access, false, true));
#endif
  if (mode == Mode::kRead) return Handle(H5Fopen(path.c_str(), H5F_ACC_RDONLY, access));
  // The superblock of 1.8 has no "open for writing" mark, so a flushed file can be copied while it
  // is open. The chunk indexes of 1.10 have checksums, without which damage would read as zeros.
  check(H5Pset_libver_bounds(access, H5F_LIBVER_V18, H5F_LIBVER_V110));
  Handle file(mode == Mode::kUpdate ? H5Fopen(path.c_str(), H5F_ACC_RDWR, access)
                                    : H5Fcreate(path.c_str(), H5F_ACC_TRUNC,
                                                ordered_group_properties(H5P_FILE_CREATE), access));
  check(H5Fset_libver_bounds(file, H5F_LIBVER_V110, H5F_LIBVER_V110));
  return file;
}

}  // namespace

Handle open_file(const std::string& path, Mode mode) {
  silence();
  return open_with(Handle(H5Pcreate(H5P_FILE_ACCESS)), path, mode);
}

Handle open_image(Bytes& image, Mode mode) {
  silence();
  const Handle access(H5Pcreate(H5P_FILE_ACCESS));
  check(H5Pset_fapl_core(access, std::size_t{1} << 16, false));
  // Wherever HDF5 would allocate, copy or free the file's buffer, it gets the one vector.
  using Operation = H5FD_file_image_op_t;
  H5FD_file_image_callbacks_t callbacks{
      .image_malloc = [](std::size_t size, Operation, void* bytes) { return grown(bytes, size); },
      .image_memcpy = [](void* to, const void*, std::size_t, Operation, void*) { return to; },
      .image_realloc = [](void*, std::size_t size, Operation,
                          void* bytes) { return grown(bytes, size); },
      .image_free = [](void*, Operation, void*) -> herr_t { return 0; },
      .udata_copy = [](void* bytes) { return bytes; },
      .udata_free = [](void*) -> herr_t { return 0; },
      .udata = &image};
  check(H5Pset_file_image_callbacks(access, &callbacks));
  if (mode != Mode::kCreate) check(H5Pset_file_image(access, image.data(), image.size()));
  // HDF5 tells such files apart by their names, which must be those of no real file.
  static std::atomic<std::uint64_t> opened = 0;
  return open_with(access, "/dev/null/" + std::to_string(++opened), mode);
}

Bytes image_of(hid_t file) {
  Bytes image(check(H5Fget_file_image(file, nullptr, 0)));
  check(H5Fget_file_image(file, image.data(), image.size()));
  return image;
}

bool has_link(hid_t parent, const std::string& name) {
  return check(H5Lexists(parent, name.c_str(), H5P_DEFAULT)) > 0;
}

Handle require_group(hid_t file, const std::string& name) {
  if (has_link(file, name)) return Handle(H5Gopen2(file, name.c_str(), H5P_DEFAULT));
  return Handle(H5Gcreate2(file, name.c_str(), H5P_DEFAULT,
                           ordered_group_properties(H5P_GROUP_CREATE), H5P_DEFAULT));
}

Handle text_type() {
  Handle type(H5Tcopy(H5T_C_S1));
  check(H5Tset_size(type, H5T_VARIABLE));
  check(H5Tset_cset(type, H5T_CSET_UTF8));
  return type;
}

void write_attribute(hid_t object, const std::string& name, const std::string& value) {
  const char* text = value.c_str();
  write_attribute(object, name, text_type(), static_cast<const void*>(&text));
}

void write_attribute(hid_t object, const std::string& name, hid_t type, const void* value) {
  const Handle attribute(
      H5Acreate2(object, name.c_str(), type, make_space({}), H5P_DEFAULT, H5P_DEFAULT));
  check(H5Awrite(attribute, type, value));
}

Handle create_dataset(hid_t parent, const std::string& name, hid_t type, const Shape& shape,
                      const Storage& storage) {
  const Handle creation(H5Pcreate(H5P_DATASET_CREATE));
  check(H5Pset_obj_track_times(creation, false));
  if (storage.fill != nullptr) check(H5Pset_fill_value(creation, type, storage.fill));
  if (shape.empty()) {
    check(H5Pset_layout(creation, H5D_CONTIGUOUS));  // R cannot read the compact layout.
  } else {
    check(H5Pset_chunk(creation, static_cast<int>(shape.size()), storage.chunk.data()));
    if (H5Tget_class(type) != H5T_STRING) {
      if (storage.shuffle) check(H5Pset_shuffle(creation));
      if (storage.deflate_level > 0) check(H5Pset_deflate(creation, storage.deflate_level));
      check(H5Pset_fletcher32(creation));
    }
  }
  Shape limits = shape;
  std::ranges::replace(limits, hsize_t{0}, H5S_UNLIMITED);
  return Handle(H5Dcreate2(parent, name.c_str(), type, make_space(shape, limits.data()),
                           H5P_DEFAULT, creation, chunk_cache(storage.cache_bytes)));
}

Handle open_dataset(hid_t parent, const std::string& name) {
  return Handle(H5Dopen2(parent, name.c_str(), chunk_cache(std::size_t{4} << 20)));
}

Shape shape_of(hid_t dataset) {
  const Handle space(H5Dget_space(dataset));
  Shape shape(check(H5Sget_simple_extent_ndims(space)));
  check(H5Sget_simple_extent_dims(space, shape.data(), nullptr));
  return shape;
}

void read_slab(hid_t dataset, hid_t type, const Shape& start, const Shape& count, void* values) {
  if (std::ranges::count(count, 0) > 0) return;
  silence();
  check(H5Dread(dataset, type, make_space(count), select_slab(dataset, start, count), H5P_DEFAULT,
                values));
}

void append_slab(hid_t dataset, hid_t type, std::size_t axis, const Shape& count,
                 const void* values) {
  Shape shape = shape_of(dataset);
  Shape start(shape.size());
  start[axis] = shape[axis];
  shape[axis] += count[axis];
  check(H5Dset_extent(dataset, shape.data()));
  write_slab(dataset, type, start, count, values);
}

void write_slab(hid_t dataset, hid_t type, const Shape& start, const Shape& count,
                const void* values) {
  if (std::ranges::count(count, 0) > 0) return;
  check(H5Dwrite(dataset, type, make_space(count), select_slab(dataset, start, count), H5P_DEFAULT,
                 values));
}

}  // namespace epiweave::h5
