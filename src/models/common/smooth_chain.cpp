#include "models/common/smooth_chain.hpp"

#include <algorithm>
#include <cmath>

#include "base/error.hpp"
#include "mcmc/climb.hpp"
#include "models/common/bounds.hpp"

namespace epiweave {

SmoothChain::SmoothChain(const SmoothModel& model, Random random)
    : model_(model),
      random_(random),
      position_(model.parameters_.free().size()),
      values_(model.parameters_.draw(random_)),
      slopes_(values_.size()),
      nuts_(position_.size(), {.scales = find_start(),
                               .target_acceptance = model.target_acceptance(),
                               .constant_density = true}) {}

GradientDensity SmoothChain::density() {
  return [this](auto position, auto gradient) { return log_density(position, gradient); };
}

double SmoothChain::log_density(std::span<const double> position, std::span<double> gradient) {
  const ParameterSet& parameters = model_.parameters_;
  for (std::size_t place = 0; place < position.size(); ++place) {
    const std::size_t k = parameters.free()[place];
    values_[k] = bounded_value(position[place], parameters.prior(k)).value;
  }
  double sum = parameters.log_prior(values_);
  if (!std::isfinite(sum)) return kImpossible;
  std::ranges::fill(slopes_, 0);
  if (!model_.prior_only_) sum += model_.log_likelihood(values_, slopes_);
  for (std::size_t place = 0; place < position.size(); ++place) {
    const std::size_t k = parameters.free()[place];
    const BoundedValue at = bounded_value(position[place], parameters.prior(k));
    sum += std::log(at.stretch);
    gradient[place] =
        (slopes_[k] + parameters.prior(k).slope(at.value)) * at.stretch + at.log_stretch_slope;
    if (!std::isfinite(gradient[place])) return kImpossible;
  }
  return sum;
}

std::vector<double> SmoothChain::find_start() {
  const ParameterSet& parameters = model_.parameters_;
  std::vector<double> point(position_.size());
  double best = kImpossible;
  for (int found = 0, tries = 0; found < model_.searches() && tries < 200; ++tries) {
    const ParameterValues centre =
        tries % 4 == 3 ? parameters.draw(random_) : parameters.admissible(model_.guess(), random_);
    for (std::size_t place = 0; place < point.size(); ++place) {
      const std::size_t k = parameters.free()[place];
      point[place] = unbounded_value(centre[k], parameters.prior(k)) + random_.uniform(-1, 1);
    }
    const double height = climb(point, density());
    if (!std::isfinite(height)) continue;
    ++found;
    // With this noise, chains start in different modes if those are of like height, and R-hat
    // then shows whether they mix.
    const double score = height - std::log(random_.exponential());
    if (score > best) {
      best = score;
      position_ = point;
      log_density_ = height;
    }
  }
  if (!std::isfinite(best)) {
    fail_input("the data are impossible at every starting point tried; check --fix and --prior");
  }

  std::vector<double> scales = curvature_scales(position_, density());
  for (std::size_t place = 0; place < point.size(); ++place) {
    point[place] = position_[place] + 2 * scales[place] * random_.normal();
  }
  std::vector<double> gradient(point.size());
  if (const double height = log_density(point, gradient); height > log_density_ - 100) {
    position_ = point;
    log_density_ = height;
  }
  return scales;
}

void SmoothChain::step(const Stage& stage) {
  if (!position_.empty()) log_density_ = nuts_.step(position_, density(), stage, random_);
}

Draw SmoothChain::draw() const {
  const ParameterSet& parameters = model_.parameters_;
  Draw draw;
  double lp = log_density_;
  for (std::size_t place = 0; place < position_.size(); ++place) {
    const BoundedValue at =
        bounded_value(position_[place], parameters.prior(parameters.free()[place]));
    draw.values.push_back(at.value);
    lp -= std::log(at.stretch);
  }
  std::vector<double> derived = model_.derived_values(parameters.from_draw(draw));
  derived.resize(model_.derived_.size());
  draw.values.insert(draw.values.end(), derived.begin(), derived.end());
  draw.values.push_back(lp);
  draw.values.push_back(nuts_.diverged() ? 1 : 0);
  return draw;
}

}  // namespace epiweave
