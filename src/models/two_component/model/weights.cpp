#include "models/two_component/model/weights.hpp"

#include <cmath>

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

std::vector<double> Weights::values(const Parameters& parameters) const {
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
