#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

namespace epiweave {

class Archive;

/// A row-major array with named dimensions; with none, a scalar. A one-dimensional array that
/// has its dimension's name holds that dimension's labels, as in netCDF.
struct Array {
  enum class Type : std::uint8_t { kReal, kInteger, kText };

  Type type = Type::kReal;
  std::vector<std::string> dimensions;
  std::vector<std::size_t> shape;
  std::vector<double> numbers;  ///< For kReal, where NaN means missing, and for kInteger.
  std::vector<std::string> texts;

  static Array scalar(double value);
  static Array reals(std::string dimension, std::vector<double> values);
  static Array integers(std::string dimension, std::vector<double> values);
  static Array labels(std::string dimension, std::vector<std::string> values);
  static Array matrix(std::string row_dimension, std::string column_dimension, std::size_t rows,
                      std::size_t columns, std::vector<double> values);

  bool operator==(const Array& other) const;  ///< Missing equals missing.
  void archive(Archive& archive);
};

using Group = std::map<std::string, Array, std::less<>>;

/// Groups of named arrays: the one form in which data passes between readers, ranks, models and
/// the result file. Within a group, a dimension has one length.
struct Tree {
  std::map<std::string, Group, std::less<>> groups;

  Group& operator[](const std::string& group) { return groups[group]; }
  const Array* find(std::string_view group, std::string_view name) const;
  /// Throws InputError if the array is absent.
  const Array& at(std::string_view group, std::string_view name) const;
  /// Adds the arrays of `other`, which replace any of the same name.
  void merge(Tree other);

  bool operator==(const Tree& other) const = default;
  void archive(Archive& archive);
};

}  // namespace epiweave
