#pragma once

#include <string>
#include <vector>

#include "models/common/parameters.hpp"

namespace epiweave {

/// Statistics of one data set, in the order in which they are shown.
using Statistics = std::vector<std::pair<std::string, double>>;

/// The mean and the central 95% interval of a sample.
struct Band {
  double mean = 0, low = 0, high = 0;
};
Band band_of(std::vector<double> sample);
/// One Band per column.
std::vector<Band> bands_of(const std::vector<std::vector<double>>& rows);

/// Builds the groups that the summary and the report show: docs/development.md lists them.
class PosteriorSummary {
 public:
  void note(std::string sentence) { findings_.push_back(std::move(sentence)); }
  void warn(std::string sentence) { warnings_.push_back(std::move(sentence)); }

  /// Warns of each parameter that the data have pushed into the far tail of its prior, which is
  /// what a wrong unit of time or distance does.
  void check_priors(const ParameterSet& parameters, const std::vector<Draw>& sample,
                    Random& random);
  /// Sets `fitted` from series that were simulated from the posterior.
  void add_fitted(std::vector<std::string> times, std::vector<double> observed,
                  const std::vector<std::vector<double>>& replicates);
  /// Sets `predictive_checks`, and returns the p-values: the share of replicates above the
  /// observed value, with ties counting half. If one is extreme it warns, and adds `advice`.
  std::vector<double> add_checks(const Statistics& observed,
                                 const std::vector<Statistics>& replicates,
                                 const std::string& advice);

  Group& operator[](const std::string& group) { return tree_[group]; }
  Tree finish();

 private:
  Tree tree_;
  std::vector<std::string> findings_, warnings_;
};

/// Counts events in equal bins.
class TimeBins {
 public:
  TimeBins(double start, double end, std::size_t count)
      : start_(start), width_((end - start) / static_cast<double>(count)), count_(count) {}

  std::size_t size() const { return count_; }
  double width() const { return width_; }
  double start(std::size_t bin) const { return start_ + width_ * static_cast<double>(bin); }
  /// The start of each bin, with enough digits to tell them apart.
  std::vector<std::string> labels() const;
  /// Leaves out times that no bin holds. The last bin holds its end.
  std::vector<double> count(const std::vector<double>& times) const;

 private:
  double start_, width_;
  std::size_t count_;
};

}  // namespace epiweave
