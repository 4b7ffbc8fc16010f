#include "kernels/orthogonal_map.hpp"

#include <algorithm>
#include <array>
#include <utility>

namespace epiweave {
namespace {

/// Multiplies the elements at `places` by a square `matrix`, or by its transpose. A kSize above 0
/// is their number.
template <std::size_t kSize = 0>
inline void multiply_at(std::span<const std::uint32_t> places, const double* matrix,
                        bool transposed, std::span<double> values) {
  const std::size_t size = kSize > 0 ? kSize : places.size();
  const std::size_t down = transposed ? 1 : size, across = transposed ? size : 1;
  std::array<double, OrthogonalFactor::kMostElements> before;  // NOLINT: the first `size` are set.
#pragma GCC unroll 5
  for (std::size_t k = 0; k < size; ++k) before[k] = values[places[k]];
#pragma GCC unroll 5
  for (std::size_t row = 0; row < size; ++row) {
    double sum = 0;
#pragma GCC unroll 5
    for (std::size_t k = 0; k < size; ++k) sum += matrix[row * down + k * across] * before[k];
    values[places[row]] = sum;
  }
}

template <bool kTransposed, std::size_t kSize>
[[gnu::flatten]] void multiply_layer(const OrthogonalMap& map, const OrthogonalMap::Layer& layer,
                                     std::span<double> values) {
  for (std::size_t k = 0; k < layer.count; ++k) {
    multiply_at<kSize>({&map.places[layer.first_place + k * layer.size], layer.size},
                       &map.entries[layer.first_entry + k * layer.size * layer.size], kTransposed,
                       values);
  }
}

template <bool kTransposed>
auto multiplier_of(std::size_t size) {
  return size == 2   ? multiply_layer<kTransposed, 2>
         : size == 4 ? multiply_layer<kTransposed, 4>
         : size == 5 ? multiply_layer<kTransposed, 5>
                     : multiply_layer<kTransposed, 0>;
}

/// Factors that are to become one.
struct Product {
  std::vector<const OrthogonalFactor*> factors;
  std::vector<std::uint32_t> places;
  std::size_t depth = 0;  ///< More than that of any product that must come first.
  bool followed = false;  ///< By another, on any of its elements.
};

/// Some that it returns are empty.
std::vector<Product> products_of(std::span<const OrthogonalFactor> factors, std::size_t length) {
  constexpr std::size_t kMostMerged = 4;
  std::vector<Product> products(length);
  std::vector<std::size_t> last(length);
  for (std::uint32_t k = 0; k < length; ++k) products[last[k] = k].places = {k};
  for (const OrthogonalFactor& factor : factors) {
    std::vector<std::size_t> earlier;
    std::size_t size = 0, depth = 0;
    bool followed = false;
    for (const std::uint32_t place : factor.places) {
      if (std::ranges::count(earlier, last[place]) > 0) continue;
      const Product& before = products[earlier.emplace_back(last[place])];
      size += before.places.size();
      depth = std::max(depth, before.depth);
      followed = followed || before.followed;
    }
    if (earlier.size() > 1) {
      Product next{{}, factor.places, depth + 1};
      if (followed || size > kMostMerged) {
        for (const std::size_t k : earlier) products[k].followed = true;
      } else {
        next = {{}, {}, depth};
        for (const std::size_t k : earlier) {
          const Product taken = std::exchange(products[k], {});
          next.factors.insert(next.factors.end(), taken.factors.begin(), taken.factors.end());
          next.places.insert(next.places.end(), taken.places.begin(), taken.places.end());
        }
      }
      for (const std::uint32_t place : next.places) last[place] = products.size();
      products.push_back(std::move(next));
    }
    products[last[factor.places.front()]].factors.push_back(&factor);
  }
  return products;
}

}  // namespace

OrthogonalMap::OrthogonalMap(std::span<const OrthogonalFactor> factors, std::size_t length) {
  std::vector<Product> products = products_of(factors, length);
  std::erase_if(products, [](const Product& product) { return product.factors.empty(); });
  const auto kind = [](const Product& p) { return std::pair{p.depth, p.places.size()}; };
  std::ranges::stable_sort(products, {}, kind);
  std::vector<double> column(length);
  for (std::size_t k = 0; k < products.size(); ++k) {
    const std::vector<std::uint32_t>& own = products[k].places;
    const std::size_t size = own.size(), first = entries.size();
    if (k == 0 || kind(products[k]) != kind(products[k - 1]))
      layers.push_back({size, 0, places.size(), first});
    layers.back().count += 1;
    places.insert(places.end(), own.begin(), own.end());
    entries.resize(first + size * size);
    for (std::size_t from = 0; from < size; ++from) {
      column[own[from]] = 1;
      for (const OrthogonalFactor* factor : products[k].factors)
        multiply_at(factor->places, factor->matrix.data(), false, column);
      for (std::size_t to = 0; to < size; ++to)
        entries[first + to * size + from] = std::exchange(column[own[to]], 0);
    }
  }
  single_entries.assign(entries.begin(), entries.end());
}

void OrthogonalMap::apply(std::span<double> values) const {
  for (const Layer& layer : layers) multiplier_of<false>(layer.size)(*this, layer, values);
}

void OrthogonalMap::undo(std::span<double> values) const {
  for (auto layer = layers.rbegin(); layer != layers.rend(); ++layer)
    multiplier_of<true>(layer->size)(*this, *layer, values);
}

}  // namespace epiweave
