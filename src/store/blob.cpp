#include "store/blob.hpp"

#include <algorithm>

#include "store/netcdf.hpp"

namespace epiweave {
namespace {

constexpr const char* kCheckpointGroup = "checkpoint";
/// Of a count or a length in an Archive.
constexpr std::uint64_t kLengthBytes = sizeof(std::uint64_t);

std::string blob_path(const std::string& name) {
  return std::string(kCheckpointGroup) + "/" + name;
}

void write_pieces(hid_t file, const std::string& name, const std::vector<const Bytes*>& pieces) {
  hsize_t size = 0;
  for (const Bytes* piece : pieces) size += piece->size();
  const h5::Handle group = h5::require_group(file, kCheckpointGroup);
  const std::string dimension = name + "_byte";
  if (h5::has_link(group, name)) {
    for (const std::string& link : {name, dimension})
      h5::check(H5Ldelete(group, link.c_str(), H5P_DEFAULT));
  }
  const hsize_t chunk = std::clamp<hsize_t>(size, 1, 1 << 20);
  // After SIGTERM, mpirun leaves a second at most: too little to compress the states of large
  // chains.
  const h5::Storage storage{.chunk = {chunk}, .deflate_level = size > chunk ? 0U : 1U};
  const h5::Handle dataset = h5::create_dataset(group, name, H5T_NATIVE_UCHAR, {size}, storage);
  // Whole chunks, so that HDF5 reads none back.
  Bytes buffer;
  hsize_t written = 0;
  for (const Bytes* piece : pieces) {
    for (std::span rest(*piece); !rest.empty();) {
      const auto part = rest.first(std::min<std::size_t>(rest.size(), chunk - buffer.size()));
      buffer.insert(buffer.end(), part.begin(), part.end());
      rest = rest.subspan(part.size());
      if (buffer.size() < chunk && written + buffer.size() < size) continue;
      h5::write_slab(dataset, H5T_NATIVE_UCHAR, {written}, {buffer.size()}, buffer.data());
      written += buffer.size();
      buffer.clear();
    }
  }
  attach_dimensions(group, name, {dimension});
}

Bytes read_bytes(hid_t dataset, std::uint64_t start, std::uint64_t size) {
  Bytes bytes(size);
  h5::read_slab(dataset, H5T_NATIVE_UCHAR, {start}, {size}, bytes.data());
  return bytes;
}

}  // namespace

bool has_blob(hid_t file, const std::string& name) {
  return h5::has_link(file, blob_path(name));
}

void write_blob(hid_t file, const std::string& name, const Bytes& bytes) {
  write_pieces(file, name, {&bytes});
}

Bytes read_blob(hid_t file, const std::string& name) {
  const h5::Handle dataset = h5::open_dataset(file, blob_path(name));
  return read_bytes(dataset, 0, h5::shape_of(dataset).at(0));
}

void write_blob_list(hid_t file, const std::string& name, const std::vector<Bytes>& items) {
  const auto length_of = [](std::uint64_t length) { return to_bytes(length); };
  std::vector<Bytes> lengths{length_of(items.size())};
  for (const Bytes& item : items) lengths.push_back(length_of(item.size()));
  std::vector<const Bytes*> pieces{lengths.data()};
  for (std::size_t k = 0; k < items.size(); ++k)
    pieces.insert(pieces.end(), {&lengths[k + 1], &items[k]});
  write_pieces(file, name, pieces);
}

BlobList::BlobList(hid_t file, const std::string& name)
    : dataset_(h5::open_dataset(file, blob_path(name))),
      size_(h5::shape_of(dataset_).at(0)),
      starts_{kLengthBytes} {}

std::uint64_t BlobList::number_at(std::uint64_t place) const {
  std::uint64_t number = size_;
  if (place + kLengthBytes <= size_) from_bytes(read_bytes(dataset_, place, kLengthBytes), number);
  if (place + kLengthBytes > size_ || number > size_ - place - kLengthBytes)
    throw h5::Error("the saved states end too early");
  return number;
}

Bytes BlobList::read(std::size_t item) {
  while (starts_.size() < item + 2)
    starts_.push_back(starts_.back() + kLengthBytes + number_at(starts_.back()));
  const std::uint64_t start = starts_[item] + kLengthBytes;
  return read_bytes(dataset_, start, starts_[item + 1] - start);
}

}  // namespace epiweave
