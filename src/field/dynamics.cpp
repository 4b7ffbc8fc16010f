#include "field/dynamics.hpp"

#include <cmath>

namespace epiweave {
namespace {

/// One term in one mode: the variance of its level, and how that is spread over time.
struct Term {
  double variance;
  const TimeSpectrum* spectrum;
};

std::array<Term, kFieldTerms> terms_of(const Spectrum& spectrum, std::size_t mode) {
  const std::size_t kind = mode == 0 ? kNational : kLocal;
  Term fast{0, &spectrum.fast(kind)}, slow{0, &spectrum.slow(kind)};
  for (std::size_t part = 0; part < kFieldParts; ++part) {
    const double shape = spectrum.shapes[part][mode];
    fast.variance += std::pow(spectrum.parameters[FieldParameters::sd(part)], 2) * shape;
    slow.variance += std::pow(spectrum.parameters[FieldParameters::drift(part)], 2) * shape;
  }
  return {fast, slow};
}

}  // namespace

FieldDynamics::FieldDynamics(const Spectrum& spectrum) {
  const std::size_t modes = spectrum.range_slope.size();
  for (std::size_t k = 0; k < kFieldTerms * modes; ++k) {
    const Term term = terms_of(spectrum, k % modes)[k / modes];
    persistence.push_back(term.spectrum->persistence);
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
    const auto [first, second] = terms_of(spectrum, mode);
    double variance = 0;
    for (std::size_t row = 0; row < at_time.size(); ++row) {
      const double fast = first.variance * first.spectrum->power[row];
      const double slow = second.variance * second.spectrum->power[row];
      const double weight = at_time[row] / (fast + slow + SpectrumRow::kLeastVariance);
      mean_[mode] += weight * fast * coefficients.get(row, mode);
      mean_[modes + mode] += weight * slow * coefficients.get(row, mode);
      variance += weight * at_time[row] * fast * slow;
    }
    sds_.push_back(std::sqrt(variance));
  }
}

FieldTerms FieldSplit::draw(Random& random) const {
  FieldTerms terms = mean_;
  for (std::size_t mode = 0; mode < sds_.size(); ++mode) {
    const double trade = random.normal(0, sds_[mode]);
    terms[mode] += trade;
    terms[sds_.size() + mode] -= trade;
  }
  return terms;
}

}  // namespace epiweave
