#include "mcmc/random.hpp"

#include <boost/random/binomial_distribution.hpp>
#include <boost/random/exponential_distribution.hpp>
#include <boost/random/gamma_distribution.hpp>
#include <boost/random/normal_distribution.hpp>
#include <boost/random/poisson_distribution.hpp>
#include <cmath>

namespace epiweave {
namespace {

std::uint64_t splitmix(std::uint64_t& state) {
  std::uint64_t z = state += 0x9e3779b97f4a7c15;
  z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9;
  z = (z ^ (z >> 27)) * 0x94d049bb133111eb;
  return z ^ (z >> 31);
}

}  // namespace

Random::Random(std::uint64_t seed, std::uint64_t stream) {
  state_[0] = splitmix(seed);
  stream ^= splitmix(seed);
  state_[1] = splitmix(stream);
  state_[2] = splitmix(stream);
  state_[3] = splitmix(stream);
}

double Random::normal(double mean, double sd) {
  return mean + sd * boost::random::normal_distribution<double>()(*this);
}

[[gnu::flatten]] void Random::fill_normal(std::span<double> values) {
  // A copy stays in registers.
  Random stream = *this;
  for (double& value : values) value = boost::random::normal_distribution<double>()(stream);
  *this = stream;
}

double Random::exponential(double rate) {
  return boost::random::exponential_distribution<double>()(*this) / rate;
}

double Random::gamma(double shape, double rate) {
  return boost::random::gamma_distribution<double>(shape)(*this) / rate;
}

double Random::beta(double a, double b) {
  const double left = gamma(a, 1);
  return left / (left + gamma(b, 1));
}

double Random::poisson(double mean) {
  if (!(mean > 0)) return 0;
  // Boost's rejection step loses its precision here, and the normal limit is exact to 1e-6.
  if (mean > 1e12) return std::round(normal(mean, std::sqrt(mean)));
  return static_cast<double>(
      boost::random::poisson_distribution<std::int64_t, double>(mean)(*this));
}

double Random::negative_binomial(double mean, double overdispersion) {
  if (overdispersion < 1e-12) return poisson(mean);
  return poisson(mean * gamma(1 / overdispersion, 1 / overdispersion));
}

std::int64_t Random::binomial(std::int64_t trials, double probability) {
  return boost::random::binomial_distribution<std::int64_t, double>(trials, probability)(*this);
}

}  // namespace epiweave
