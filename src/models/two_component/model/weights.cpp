#include "models/two_component/model/weights.hpp"

#include <cmath>

#include "base/error.hpp"
#include "base/special.hpp"
#include "graph/paths.hpp"

namespace epiweave::two_component {

Weights::Weights(std::size_t units, Design design) : design_(std::move(design)) {
  for (std::size_t target = 0; target < units; ++target) {
    for (std::size_t source = 0; source < units; ++source) {
      if (source != target) sources_.push_back(static_cast<int>(source));
    }
    starts_.push_back(sources_.size());
  }
}

Weights::Weights(const Graph& graph, int max_order)
    : log_hops_{0}, total_(2.0 * static_cast<double>(graph.edge_count()) / graph.nodes()) {
  for (int hops = 1; hops <= max_order; ++hops) log_hops_.push_back(std::log(hops));
  for (int target = 0; target < graph.nodes(); ++target) {
    const std::vector<int> hops = hop_distances(graph, target);
    for (int source = 0; source < graph.nodes(); ++source) {
      if (hops[source] < 1 || hops[source] > max_order) continue;
      sources_.push_back(source);
      hops_.push_back(hops[source]);
    }
    starts_.push_back(sources_.size());
  }
}

Weights::Weights(std::size_t units, const std::vector<double>& given, bool shares) {
  const auto at = [&](std::size_t from, std::size_t to) {
    return from == to ? 0 : given[from * units + to];
  };
  std::vector<double> sent(units);
  for (std::size_t k = 0; k < given.size(); ++k) {
    if (!(at(k / units, k % units) >= 0)) reject_setting("weights", "one is missing or negative");
    sent[k / units] += at(k / units, k % units);
  }
  double links = 0, sum = 0;
  for (std::size_t target = 0; target < units; ++target) {
    for (std::size_t source = 0; source < units; ++source) {
      const double weight = at(source, target);
      if (weight == 0 && at(target, source) == 0) continue;
      sources_.push_back(static_cast<int>(source));
      sum += given_.emplace_back(shares && weight > 0 ? weight / sent[source] : weight);
      links += weight > 0 ? 1 : 0;
    }
    starts_.push_back(sources_.size());
  }
  if (!std::isnormal(sum)) reject_setting("weights", "their sum must be finite and above 0");
  for (double& weight : given_) weight = weight / sum * links;
}

std::vector<double> Weights::values(const Parameters& parameters) const {
  if (given()) return given_;
  std::vector<double> weights(size());
  if (block() == kWeightCoefficient) {
    design_.add_product(parameters.values[kWeightCoefficient], weights);
    for (double& weight : weights) weight = logistic(weight);
    return weights;
  }
  std::vector<double> by_hops = log_hops_, sums(starts_.size());
  for (double& x : by_hops) x = std::exp(-parameters.scalar(kPowerLawDecay) * x);
  for (std::size_t k = 0; k < size(); ++k) sums[sources_[k]] += by_hops[hops_[k]];
  for (double& sum : sums) sum = total_ / sum;
  for (std::size_t k = 0; k < size(); ++k) weights[k] = by_hops[hops_[k]] * sums[sources_[k]];
  return weights;
}

void Weights::add_slopes(const std::vector<double>& values, std::vector<double> by_weight,
                         Values& slopes) const {
  if (block() == kWeightCoefficient) {
    for (std::size_t k = 0; k < size(); ++k) by_weight[k] *= values[k] * (1 - values[k]);
    design_.add_slopes(by_weight, slopes[kWeightCoefficient]);
    return;
  }
  std::vector<double> weighted_log_hops(starts_.size());
  for (std::size_t k = 0; k < size(); ++k) {
    weighted_log_hops[sources_[k]] += values[k] * log_hops_[hops_[k]];
  }
  double sum = 0;
  for (std::size_t k = 0; k < size(); ++k) {
    sum +=
        by_weight[k] * values[k] * (weighted_log_hops[sources_[k]] - total_ * log_hops_[hops_[k]]);
  }
  if (size() > 0) slopes[kPowerLawDecay][0] += sum / total_;
}

}  // namespace epiweave::two_component
