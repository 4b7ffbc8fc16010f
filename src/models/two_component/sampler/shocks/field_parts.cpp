#include "models/two_component/sampler/shocks/field_parts.hpp"

#include <cmath>

namespace epiweave::two_component {

void draw_normals(const Spec& spec, const std::vector<double>& powers, Random& random, Grid& out) {
  const std::uint64_t seed = random();
  spec.shocks->for_each_batch([&](std::size_t first, std::size_t last) {
    Random own(seed, first);
    std::vector<double> normals(spec.units);
    for (std::size_t row = first; row < last; ++row) {
      own.fill_normal(normals);
      out.write(row, normals);
      add_rows(*spec.kernels, out.stride(), out.row(row), {out.row(row)}, {std::sqrt(powers[row])});
    }
  });
}

void add_coefficients(const Spec& spec, Grid& sum, double sign, const Grid& more) {
  spec.shocks->for_each_batch([&](std::size_t first, std::size_t last) {
    add_rows(*spec.kernels, (last - first) * sum.stride(), sum.row(first),
             {sum.row(first), more.row(first)}, {1, sign});
  });
}

void draw_part(const Spec& spec, const Spectrum& spectrum, const std::vector<double>& taken,
               const std::vector<double>& powers, const std::vector<double>& shape, Random& random,
               Grid& scratch, Grid& coefficients) {
  Grid shapes(spec.precision, kFieldParts + 1, spec.units);
  for (std::size_t part = 0; part < kFieldParts; ++part) shapes.write(part, spectrum.shapes[part]);
  shapes.write(kFieldParts, shape);
  draw_normals(spec, std::vector<double>(powers.size(), 1), random, scratch);
  spec.shocks->for_each_batch([&](std::size_t first, std::size_t last) {
    for (std::size_t row = first; row < last; ++row) {
      const SpectrumRow whole{
          shapes.stride(),
          {spectrum.power(kNational, row), spectrum.power(kRegional, row),
           spectrum.power(kLocal, row) - taken[row] / spectrum.shapes[kLocal][1]},
          {shapes.row(0), shapes.row(1), shapes.row(2)}};
      spec.shocks->math.draw_part(whole, powers[row], shapes.row(kFieldParts), scratch.row(row),
                                  coefficients.row(row));
      // The shocks say nothing of the means over units and over time.
      const std::size_t unseen = spec.shocks->cosines.frequencies[row] == 0 ? spec.units : 1;
      for (std::size_t k = 0; k < unseen; ++k)
        coefficients.set(row, k, std::sqrt(powers[row] * shape[k]) * scratch.get(row, k));
      coefficients.clear(row, spec.units, coefficients.stride() - spec.units);
    }
  });
}

}  // namespace epiweave::two_component
