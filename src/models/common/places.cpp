#include "models/common/places.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace epiweave {

double Places::distance(std::size_t a, std::size_t b) const {
  const double across = x[a] - x[b];
  const double up = y[a] - y[b];
  if (!on_globe) return std::sqrt(across * across + up * up);
  constexpr double kRadian = std::numbers::pi / 180;
  constexpr double kEarthDiameter = 2 * 6371.0088;
  const double haversine = std::pow(std::sin(up * kRadian / 2), 2) +
                           std::cos(y[a] * kRadian) * std::cos(y[b] * kRadian) *
                               std::pow(std::sin(across * kRadian / 2), 2);
  return kEarthDiameter * std::asin(std::sqrt(std::min(haversine, 1.)));
}

Places Places::scattered(std::size_t count, double side, Random& random) {
  Places places;
  for (std::size_t k = 1; k <= count; ++k) {
    places.ids.push_back(std::to_string(k));
    places.x.push_back(random.uniform(0, side));
    places.y.push_back(random.uniform(0, side));
  }
  return places;
}

Places Places::from_tree(const Tree& data) {
  Places places{
      data.at("constant_data", "unit").texts, {}, {}, data.find("constant_data", "lon") != nullptr};
  if (const Array* across = data.find("constant_data", places.x_name())) {
    places.x = across->numbers;
    places.y = data.at("constant_data", places.y_name()).numbers;
  }
  return places;
}

Tree Places::to_tree() const {
  Tree data;
  data["constant_data"]["unit"] = Array::labels("unit", ids);
  if (x.empty()) return data;
  data["constant_data"][x_name()] = Array::reals("unit", x);
  data["constant_data"][y_name()] = Array::reals("unit", y);
  return data;
}

}  // namespace epiweave
