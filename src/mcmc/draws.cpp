#include "mcmc/draws.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>
#include <stdexcept>

namespace epiweave {

Variable Variable::scalar(std::string name, std::string group) {
  return {.name = std::move(name), .group = std::move(group)};
}

Variable Variable::vector(std::string name, std::string dimension, std::size_t size) {
  std::vector<std::size_t> all(size);
  std::iota(all.begin(), all.end(), 0);
  return {std::move(name), std::move(dimension), size, std::move(all)};
}

std::string Variable::element_name(std::size_t element) const {
  return dimension.empty() ? name : fmt::format("{}[{}]", name, element + first_index);
}

std::size_t Layout::width() const {
  std::size_t total = 0;
  for (const Variable& variable : variables) total += variable.size;
  return total;
}

bool Layout::has(std::string_view name) const {
  return std::any_of(variables.begin(), variables.end(),
                     [&](const Variable& variable) { return variable.name == name; });
}

std::size_t Layout::offset(std::string_view name) const {
  std::size_t place = 0;
  for (const Variable& variable : variables) {
    if (variable.name == name) return place;
    place += variable.size;
  }
  throw std::out_of_range(fmt::format("the draws hold no {}", name));
}

std::vector<std::pair<std::string, std::size_t>> Layout::monitored() const {
  std::vector<std::pair<std::string, std::size_t>> elements;
  std::size_t place = 0;
  for (const Variable& variable : variables) {
    for (const std::size_t k : variable.monitored) {
      elements.emplace_back(variable.element_name(k), place + k);
    }
    place += variable.size;
  }
  return elements;
}

void DrawSource::for_each_value(std::size_t place, std::size_t size,
                                const std::function<void(std::span<const double>)>& take) const {
  for (std::size_t k = 0; k < chains() * draws(); ++k)
    take(std::span<const double>(read(k / draws(), k % draws()).values).subspan(place, size));
}

void DrawSource::for_each_set(
    const std::function<void(std::size_t, const std::vector<std::uint32_t>&)>& take) const {
  for (std::size_t k = 0; k < chains() * draws(); ++k)
    take(k / draws(), read(k / draws(), k % draws()).members);
}

std::vector<Draw> DrawSource::spread(std::size_t most) const {
  const std::size_t total = chains() * draws();
  const std::size_t count = std::min(most, total);
  std::vector<Draw> chosen;
  chosen.reserve(count);
  for (std::size_t k = 0; k < count; ++k) {
    const std::size_t index = (2 * k + 1) * total / (2 * count);
    chosen.push_back(read(index / draws(), index % draws()));
  }
  return chosen;
}

}  // namespace epiweave
