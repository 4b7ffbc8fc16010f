#include "models/common/posterior_summary.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/text.hpp"
#include "diagnostics/intervals.hpp"

namespace epiweave {

Band band_of(std::vector<double> sample) {
  std::ranges::sort(sample);
  return {sample_mean(sample), sorted_quantile(sample, 0.025), sorted_quantile(sample, 0.975)};
}

std::vector<Band> bands_of(const std::vector<std::vector<double>>& rows) {
  std::vector<Band> bands(rows.front().size());
  std::vector<double> sample(rows.size());
  for (std::size_t column = 0; column < bands.size(); ++column) {
    for (std::size_t row = 0; row < rows.size(); ++row) sample[row] = rows[row][column];
    bands[column] = band_of(sample);
  }
  return bands;
}

void PosteriorSummary::check_priors(const ParameterSet& parameters, const std::vector<Draw>& sample,
                                    Random& random) {
  for (std::size_t place = 0; place < parameters.free().size(); ++place) {
    const std::size_t k = parameters.free()[place];
    std::vector<double> values(sample.size());
    std::ranges::transform(sample, values.begin(), [&](const Draw& d) { return d.values[place]; });
    const Band posterior = band_of(values);
    values.resize(20000);
    for (double& value : values) value = parameters.prior(k).draw(random);
    std::ranges::sort(values);
    // A prior that is flat near a bound does not pull on a value there, however small it is.
    const double pull = parameters.prior(k).slope(posterior.mean) * posterior.mean;
    const bool outside = posterior.mean < sorted_quantile(values, 0.001) ||
                         posterior.mean > sorted_quantile(values, 0.999);
    if (outside && std::abs(pull) > 0.5) {
      warn(fmt::format(
          "{} is about {:.3g}, in the far tail of its prior, {}. Check the units of the data, or "
          "set another with --prior.",
          parameters.name(k), posterior.mean, parameters.prior(k).text()));
    }
  }
}

void PosteriorSummary::add_fitted(std::vector<std::string> times, std::vector<double> observed,
                                  const std::vector<std::vector<double>>& replicates) {
  Group& fitted = tree_["fitted"];
  fitted["time"] = Array::labels("time", std::move(times));
  fitted["observed"] = Array::reals("time", std::move(observed));
  std::vector<double> mean, low, high;
  for (const Band& band : bands_of(replicates)) {
    mean.push_back(band.mean);
    low.push_back(band.low);
    high.push_back(band.high);
  }
  fitted["mean"] = Array::reals("time", mean);
  fitted["low"] = Array::reals("time", low);
  fitted["high"] = Array::reals("time", high);
}

std::vector<double> PosteriorSummary::add_checks(const Statistics& observed,
                                                 const std::vector<Statistics>& replicates,
                                                 const std::string& advice) {
  const auto count = static_cast<double>(replicates.size());
  std::vector<std::string> names, missed;
  std::vector<double> values, means, p_values;
  for (std::size_t k = 0; k < observed.size(); ++k) {
    const auto& [name, value] = observed[k];
    double sum = 0;
    double above = 0;
    for (const Statistics& replicate : replicates) {
      const double other = replicate[k].second;
      sum += other;
      above += other == value ? 0.5 : static_cast<double>(other > value);
    }
    names.push_back(name);
    values.push_back(value);
    means.push_back(sum / count);
    p_values.push_back(above / count);
    if (count >= 100 && std::min(above, count - above) < 0.005 * count) missed.push_back(name);
  }
  Group& checks = tree_["predictive_checks"];
  checks["statistic"] = Array::labels("statistic", names);
  checks["observed"] = Array::reals("statistic", values);
  checks["replicated"] = Array::reals("statistic", means);
  checks["p_value"] = Array::reals("statistic", p_values);
  if (!missed.empty()) {
    warn(fmt::format("Data simulated from the fit rarely match the observed {}. {}",
                     join(missed, ", "), advice));
  }
  return p_values;
}

Tree PosteriorSummary::finish() {
  if (!findings_.empty()) tree_["notes"]["findings"] = Array::labels("finding", findings_);
  if (!warnings_.empty()) tree_["notes"]["warnings"] = Array::labels("warning", warnings_);
  return std::move(tree_);
}

std::vector<std::string> TimeBins::labels() const {
  const int digits = static_cast<int>(std::clamp(1 - std::floor(std::log10(width_)), 0., 17.));
  std::vector<std::string> labels(count_);
  for (std::size_t bin = 0; bin < count_; ++bin) {
    labels[bin] = fmt::format("{:.{}f}", start(bin), digits);
  }
  return labels;
}

std::vector<double> TimeBins::count(const std::vector<double>& times) const {
  std::vector<double> counts(count_);
  for (const double time : times) {
    const double place = (time - start_) / width_;
    if (place >= 0 && place <= static_cast<double>(count_) + 1e-9) {
      counts[std::min(static_cast<std::size_t>(place), count_ - 1)] += 1;
    }
  }
  return counts;
}

}  // namespace epiweave
