#include "base/tree.hpp"

#include <algorithm>
#include <cmath>

#include "base/archive.hpp"
#include "base/error.hpp"

namespace epiweave {

Array Array::scalar(double value) {
  return {Type::kReal, {}, {}, {value}, {}};
}

Array Array::reals(std::string dimension, std::vector<double> values) {
  return {Type::kReal, {std::move(dimension)}, {values.size()}, std::move(values), {}};
}

Array Array::integers(std::string dimension, std::vector<double> values) {
  return {Type::kInteger, {std::move(dimension)}, {values.size()}, std::move(values), {}};
}

Array Array::labels(std::string dimension, std::vector<std::string> values) {
  return {Type::kText, {std::move(dimension)}, {values.size()}, {}, std::move(values)};
}

Array Array::matrix(std::string row_dimension, std::string column_dimension, std::size_t rows,
                    std::size_t columns, std::vector<double> values) {
  if (values.size() != rows * columns) throw std::logic_error("matrix values do not fit its shape");
  return {Type::kReal,
          {std::move(row_dimension), std::move(column_dimension)},
          {rows, columns},
          std::move(values),
          {}};
}

bool Array::operator==(const Array& other) const {
  const auto same = [](double a, double b) { return a == b || (std::isnan(a) && std::isnan(b)); };
  return type == other.type && dimensions == other.dimensions && shape == other.shape &&
         texts == other.texts &&
         std::equal(numbers.begin(), numbers.end(), other.numbers.begin(), other.numbers.end(),
                    same);
}

void Array::archive(Archive& archive) {
  archive(type, dimensions, shape, numbers, texts);
}

const Array* Tree::find(std::string_view group, std::string_view name) const {
  const auto arrays = groups.find(group);
  if (arrays == groups.end()) return nullptr;
  const auto array = arrays->second.find(name);
  return array == arrays->second.end() ? nullptr : &array->second;
}

const Array& Tree::at(std::string_view group, std::string_view name) const {
  const Array* array = find(group, name);
  if (array == nullptr) fail_input("the result holds no /{}/{}", group, name);
  return *array;
}

// NOLINTNEXTLINE(performance-unnecessary-value-param): its arrays are moved from
void Tree::merge(Tree other) {
  for (auto& [group, arrays] : other.groups) {
    for (auto& [name, array] : arrays) groups[group][name] = std::move(array);
  }
}

void Tree::archive(Archive& archive) {
  archive(groups);
}

}  // namespace epiweave
