#pragma once

#include <cstdint>
#include <cstring>
#include <map>
#include <span>
#include <stdexcept>
#include <string>
#include <type_traits>
#include <vector>

namespace epiweave {

using Bytes = std::vector<unsigned char>;

/// Saves or restores state, for checkpoints and messages. One `archive(Archive&)` member serves
/// both directions, so the two cannot drift apart. Checkpoints hold these bytes: changing what a
/// chain archives is a change of file format.
class Archive {
 public:
  /// An archive that saves.
  Archive() = default;
  /// An archive that restores from `bytes`, which must outlive it.
  explicit Archive(std::span<const unsigned char> bytes) : restoring_(true), unread_(bytes) {}

  bool restoring() const { return restoring_; }
  bool exhausted() const { return unread_.empty(); }
  Bytes take() { return std::move(saved_); }

  template <class... Ts>
  void operator()(Ts&... values) {
    (transfer(values), ...);
  }

 private:
  template <class T>
  void transfer(T& value) {
    if constexpr (std::is_arithmetic_v<T> || std::is_enum_v<T>) {
      raw(&value, sizeof value);
    } else if constexpr (requires { value.archive(*this); }) {
      value.archive(*this);
    } else if constexpr (requires { value.second; }) {
      (*this)(value.first, value.second);
    } else {
      if constexpr (requires { value.resize(0); }) value.resize(length(value.size()));
      if constexpr (std::is_arithmetic_v<typename T::value_type>) {
        raw(value.data(), value.size() * sizeof(typename T::value_type));
      } else {
        for (auto& element : value) transfer(element);
      }
    }
  }

  template <class Key, class Value, class Less>
  void transfer(std::map<Key, Value, Less>& map) {
    const std::size_t size = length(map.size());
    if (restoring_) map.clear();
    auto entry = map.begin();
    for (std::size_t k = 0; k < size; ++k) {
      Key key = restoring_ ? Key{} : (entry++)->first;
      transfer(key);
      transfer(map[key]);
    }
  }

  std::size_t length(std::uint64_t size) {
    transfer(size);
    if (restoring_) require(size);
    return size;
  }

  void require(std::size_t size) const {
    if (size > unread_.size()) throw std::runtime_error("the saved state ends too early");
  }

  void raw(void* data, std::size_t size) {
    if (size == 0) return;
    if (restoring_) {
      require(size);
      std::memcpy(data, unread_.data(), size);
      unread_ = unread_.subspan(size);
    } else {
      const std::size_t end = saved_.size();
      saved_.resize(end + size);
      std::memcpy(saved_.data() + end, data, size);
    }
  }

  bool restoring_ = false;
  Bytes saved_;
  std::span<const unsigned char> unread_;
};

template <class T>
Bytes to_bytes(T& value) {
  Archive archive;
  archive(value);
  return archive.take();
}

template <class T>
void from_bytes(std::span<const unsigned char> bytes, T& value) {
  Archive archive(bytes);
  archive(value);
  if (!archive.exhausted()) throw std::runtime_error("the saved state is longer than expected");
}

}  // namespace epiweave
