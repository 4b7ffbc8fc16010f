#include "field/dynamics.hpp"

#include <algorithm>
#include <cmath>

namespace epiweave {
namespace {

/// One term in one mode: the variance of its level, and how that is spread over time.
struct Term {
  double variance, persistence;
  const TimeSpectrum* spectrum;
};

std::array<Term, kFieldTerms> terms_of(const Spectrum& spectrum, std::size_t mode) {
  const FieldParameters& at = spectrum.parameters;
  const auto autoregression = [&](std::size_t part) {
    const double sd = at[FieldParameters::sd(part)];
    return Term{sd * sd * spectrum.shapes[part][mode], at[FieldParameters::persistence(part)],
                &spectrum.autoregressions[part]};
  };
  double drift = 0;
  for (std::size_t part = 0; part < kFieldParts; ++part)
    drift += std::pow(at[FieldParameters::drift(part)], 2) * spectrum.shapes[part][mode];
  return {autoregression(mode == 0 ? kNational : kRegional), autoregression(kLocal),
          Term{drift, 1, &spectrum.walk}};
}

}  // namespace

FieldDynamics::FieldDynamics(const Spectrum& spectrum) {
  const std::size_t modes = spectrum.range_slope.size();
  for (std::size_t k = 0; k < kFieldTerms * modes; ++k) {
    const Term term = terms_of(spectrum, k % modes)[k / modes];
    persistence.push_back(term.persistence);
    innovation.push_back(term.variance * term.spectrum->innovation);
  }
}

void FieldDynamics::advance(FieldTerms& terms, Random& random) const {
  for (std::size_t k = 0; k < terms.size(); ++k)
    terms[k] = random.normal(persistence[k] * terms[k], std::sqrt(innovation[k]));
}

std::vector<double> field_values(const SpatialModes& modes, const FieldTerms& terms) {
  std::vector<double> sums(modes.places);
  for (std::size_t k = 0; k < terms.size(); ++k) sums[k % modes.places] += terms[k];
  return modes.synthesise(sums);
}

FieldSplit::FieldSplit(const Spectrum& spectrum, const CosineTransform& cosines,
                       const Grid& coefficients, std::size_t time) {
  const std::size_t modes = spectrum.range_slope.size();
  std::vector<double> at_time(cosines.length());
  at_time[time] = 1;
  at_time = cosines.analyse(at_time);
  mean_.resize(kFieldTerms * modes);
  for (std::size_t mode = 0; mode < modes; ++mode) {
    const std::array<Term, kFieldTerms> terms = terms_of(spectrum, mode);
    double first = 0, both = 0, second = 0;
    for (std::size_t row = 0; row < at_time.size(); ++row) {
      std::array<double, kFieldTerms> v{};
      for (std::size_t k = 0; k < kFieldTerms; ++k)
        v[k] = terms[k].variance * terms[k].spectrum->power[row];
      const double weight = at_time[row] / (v[0] + v[1] + v[2] + SpectrumRow::kLeastVariance);
      for (std::size_t k = 0; k < kFieldTerms; ++k)
        mean_[k * modes + mode] += weight * v[k] * coefficients.get(row, mode);
      first += weight * at_time[row] * v[0] * (v[1] + v[2]);
      second += weight * at_time[row] * v[1] * (v[0] + v[2]);
      both -= weight * at_time[row] * v[0] * v[1];
    }
    const double below = first > 0 ? both / std::sqrt(first) : 0;
    roots_.push_back({std::sqrt(first), below, std::sqrt(std::max(second - below * below, 0.0))});
  }
}

FieldTerms FieldSplit::draw(Random& random) const {
  const std::size_t modes = roots_.size();
  FieldTerms terms = mean_;
  for (std::size_t mode = 0; mode < modes; ++mode) {
    const double x = random.normal(), y = random.normal();
    const double first = roots_[mode][0] * x, second = roots_[mode][1] * x + roots_[mode][2] * y;
    terms[mode] += first;
    terms[modes + mode] += second;
    terms[2 * modes + mode] -= first + second;
  }
  return terms;
}

}  // namespace epiweave
