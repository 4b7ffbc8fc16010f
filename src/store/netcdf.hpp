#pragma once

// Trees as netCDF-4: every dimension of a dataset is tied to a dimension scale in its group.

#include "base/tree.hpp"
#include "store/hdf5.hpp"

namespace epiweave {

/// 0, 1, 2, ... from `first`, as the labels of `dimension`.
Array numbered(const std::string& dimension, std::size_t size, std::size_t first = 0);

/// An array that the file already has stays as it is.
void write_tree(hid_t file, const Tree& tree);
/// Ties an existing dataset to its group's dimensions, making those that have no labels.
void attach_dimensions(hid_t group, const std::string& dataset,
                       const std::vector<std::string>& dimensions);

/// A tree without its numbers. Reading starts from a stored outline, because HDF5 keeps strings
/// and the ties between dimensions in a heap that has no checksum. Scalars have none either, so
/// the outline keeps theirs to compare; that of a file from version 0.1.0 does not.
Tree outline(const Tree& tree);
void read_numbers(hid_t file, Tree& outline);

}  // namespace epiweave
