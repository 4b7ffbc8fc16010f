#include "models/two_component/sampler/graph/edge_overlaps.hpp"

#include <cmath>

namespace epiweave::two_component {
namespace {

/// What overflows, as it may at a wild start, teaches nothing.
std::int16_t rounded(double value) {
  return static_cast<std::int16_t>(std::abs(value) < 32000 ? std::lround(value) : 0);
}

}  // namespace

EdgeOverlaps::EdgeOverlaps(std::size_t units, std::vector<std::int16_t> table)
    : units_(units), table_(std::move(table)) {
  table_.resize(2 * units * units);
}

void EdgeOverlaps::measure(const Workspace& work, std::span<const double> weights,
                           std::span<const double> levels, double common, double weight) {
  const Spec& spec = work.spec;
  const Likelihood& likelihood = work.likelihood;
  const auto measure_row = [&](std::size_t /*block*/, std::size_t a) {
    Grid weighted(spec.precision, 1, spec.steps);
    for (std::size_t t = 0; t < spec.steps; ++t)
      weighted.set(0, t, weights[t] * likelihood.past(a, t + 1));
    for (std::size_t b = 0; b < a; ++b) {
      const double product =
          spec.kernels->dot(weighted.row(0), likelihood.own(b), padded_length(spec.steps));
      table_[a * units_ + b] = table_[b * units_ + a] =
          rounded(product - common * levels[a] * levels[b]);
    }
  };
  likelihood.for_each_unit(measure_row, spec.steps * units_);

  const Graph& graph = work.state.graph;
  for (int unit = 0; unit < graph.nodes(); ++unit) {
    for (int other = 0; other < graph.nodes(); ++other) {
      std::int16_t& entry = table_[(units_ + unit) * units_ + other];
      entry = rounded(entry + weight * (sum(graph.neighbours(unit), other) - entry));
    }
  }
}

}  // namespace epiweave::two_component
