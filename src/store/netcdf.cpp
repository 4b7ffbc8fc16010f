#include "store/netcdf.hpp"

#include <fmt/format.h>
#include <hdf5_hl.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>

namespace epiweave {
namespace {

constexpr std::int64_t kMissingInteger = -9223372036854775806;  // netCDF's own.

h5::Shape chunk_for(h5::Shape shape) {
  hsize_t room = 1 << 16;
  for (auto length = shape.rbegin(); length != shape.rend(); ++length) {
    *length = std::clamp<hsize_t>(*length, 1, room);
    room /= *length;
  }
  return shape;
}

bool fits_integers(const Array& array) {
  return array.type == Array::Type::kInteger && std::ranges::all_of(array.numbers, [](double x) {
           return std::isnan(x) || (x == std::floor(x) && std::abs(x) <= 0x1p53);
         });
}

h5::Handle write_array(hid_t group, const std::string& name, const Array& array) {
  const h5::Shape shape(array.shape.begin(), array.shape.end());
  const std::size_t size = std::reduce(shape.begin(), shape.end(), hsize_t{1}, std::multiplies());
  if (size != array.numbers.size() + array.texts.size() ||
      shape.size() != array.dimensions.size()) {
    throw std::logic_error(fmt::format("the values of {} do not fit its shape", name));
  }
  h5::Storage storage{.chunk = chunk_for(shape), .shuffle = true};
  const auto write = [&](hid_t type, const void* values) {
    h5::Handle dataset = h5::create_dataset(group, name, type, shape, storage);
    if (size > 0) h5::check(H5Dwrite(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, values));
    if (storage.fill != nullptr) h5::write_attribute(dataset, "_FillValue", type, storage.fill);
    return dataset;
  };
  if (array.type == Array::Type::kText) {
    std::vector<const char*> texts(size);
    std::ranges::transform(array.texts, texts.begin(), [](auto& text) { return text.c_str(); });
    return write(h5::text_type(), static_cast<const void*>(texts.data()));
  }
  if (!fits_integers(array)) return write(H5T_NATIVE_DOUBLE, array.numbers.data());
  std::vector<std::int64_t> integers(size);
  for (std::size_t k = 0; k < size; ++k) {
    const bool missing = std::isnan(array.numbers[k]);
    integers[k] = missing ? kMissingInteger : static_cast<std::int64_t>(array.numbers[k]);
    if (missing) storage.fill = &kMissingInteger;
  }
  return write(H5T_NATIVE_INT64, integers.data());
}

bool labels_dimension(const std::string& name, const Array& array) {
  return array.dimensions.size() == 1 && array.dimensions[0] == name;
}

h5::Handle require_scale(hid_t group, const std::string& name, hsize_t length) {
  if (h5::has_link(group, name)) return h5::open_dataset(group, name);
  h5::Handle scale =
      h5::create_dataset(group, name, H5T_NATIVE_FLOAT, {length}, {.chunk = chunk_for({length})});
  // netCDF knows a dimension without labels by these very words.
  const std::string mark =
      fmt::format("This is a netCDF dimension but not a netCDF variable.{:10}", length);
  h5::check(H5DSset_scale(scale, mark.c_str()));
  return scale;
}

}  // namespace

Array numbered(const std::string& dimension, std::size_t size, std::size_t first) {
  std::vector<double> numbers(size);
  std::iota(numbers.begin(), numbers.end(), static_cast<double>(first));
  return Array::integers(dimension, std::move(numbers));
}

void attach_dimensions(hid_t group, const std::string& dataset,
                       const std::vector<std::string>& dimensions) {
  const h5::Handle values = h5::open_dataset(group, dataset);
  const h5::Shape shape = h5::shape_of(values);
  for (unsigned axis = 0; axis < shape.size(); ++axis) {
    const h5::Handle scale = require_scale(group, dimensions[axis], shape[axis]);
    if (h5::shape_of(scale) != h5::Shape{shape[axis]}) {
      throw std::logic_error(fmt::format(
          "{} has another length for the dimension {} than its group", dataset, dimensions[axis]));
    }
    h5::check(H5DSattach_scale(values, scale, axis));
  }
}

void write_tree(hid_t file, const Tree& tree) {
  for (const auto& [group_name, arrays] : tree.groups) {
    const h5::Handle group = h5::require_group(file, group_name);
    std::vector<std::string> values;
    for (const auto& [name, array] : arrays) {
      if (h5::has_link(group, name)) continue;
      const h5::Handle dataset = write_array(group, name, array);
      if (labels_dimension(name, array)) {
        h5::check(H5DSset_scale(dataset, name.c_str()));
      } else {
        values.push_back(name);
      }
    }
    for (const std::string& name : values)
      attach_dimensions(group, name, arrays.at(name).dimensions);
  }
}

Tree outline(const Tree& tree) {
  Tree bare;
  for (const auto& [group, arrays] : tree.groups) {
    Group& copies = bare[group];
    for (const auto& [name, array] : arrays) {
      copies[name] = {array.type, array.dimensions, array.shape, {}, array.texts};
      if (array.shape.empty()) copies[name].numbers = array.numbers;
    }
  }
  return bare;
}

void read_numbers(hid_t file, Tree& outline) {
  for (auto& [group, arrays] : outline.groups) {
    for (auto& [name, array] : arrays) {
      if (array.type == Array::Type::kText) continue;
      const h5::Handle dataset = h5::open_dataset(file, fmt::format("{}/{}", group, name));
      const h5::Shape shape = h5::shape_of(dataset);
      if (!std::ranges::equal(shape, array.shape)) throw h5::Error(name + " has changed its shape");
      const std::optional<Array> scalar =
          array.numbers.empty() ? std::nullopt : std::optional(array);
      array.numbers.resize(std::reduce(shape.begin(), shape.end(), hsize_t{1}, std::multiplies()));
      if (array.numbers.empty()) continue;
      h5::check(
          H5Dread(dataset, H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, array.numbers.data()));
      if (array.type == Array::Type::kInteger) {
        std::ranges::replace(array.numbers, static_cast<double>(kMissingInteger), NAN);
      }
      if (scalar && !(*scalar == array)) throw h5::Error(name + " has changed its value");
    }
  }
}

}  // namespace epiweave
