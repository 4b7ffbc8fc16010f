#include "homophily/false_contagion.hpp"

#include <tbb/parallel_for.h>

#include <Eigen/Cholesky>
#include <boost/math/distributions/students_t.hpp>
#include <cmath>

#include "base/error.hpp"
#include "graph/generators.hpp"

namespace epiweave {

LatentTraits draw_latent_traits(int nodes, Random& random) {
  LatentTraits people{std::vector<double>(nodes), {}};
  for (double& trait : people.traits) trait = random.uniform();
  std::vector<double> outcomes(nodes);
  for (int time = 0; time < 3; ++time) {
    for (int node = 0; node < nodes; ++node) {
      const double trait = people.traits[node];
      outcomes[node] += random.normal(time == 0 ? std::pow(trait - 0.5, 3) : 0.4 * trait, 0.02);
    }
    people.outcomes[time] = outcomes;
  }
  return people;
}

std::vector<RegressionTerm> lagged_regression(const LatentTraits& people,
                                              const std::vector<Edge>& named, bool with_trait) {
  const auto& [traits, outcomes] = people;
  std::vector<RegressionTerm> terms{{"intercept"}, {"own_1"},   {"named_1"},
                                    {"naming_1"},  {"named_0"}, {"naming_0"}};
  if (with_trait) terms.push_back({"trait"});
  const auto rows = std::ssize(traits), columns = std::ssize(terms);
  Eigen::MatrixXd design = Eigen::MatrixXd::Zero(rows, columns);
  for (Eigen::Index row = 0; row < rows; ++row) {
    design(row, 0) = 1;
    design(row, 1) = outcomes[1][row];
    if (with_trait) design(row, 6) = traits[row];
  }
  for (const auto& [from, to] : named) {
    for (const int time : {1, 0}) {
      design(from, 4 - 2 * time) += outcomes[time][to];
      design(to, 5 - 2 * time) += outcomes[time][from];
    }
  }
  // With so few columns the plain products are as fast as the blocked ones, and compile far sooner.
  const Eigen::MatrixXd squares = design.transpose().lazyProduct(design);
  const Eigen::LDLT<Eigen::MatrixXd> factor(squares);
  if (!(factor.vectorD().minCoeff() > 1e-12 * factor.vectorD().maxCoeff())) return {};
  const Eigen::Map<const Eigen::VectorXd> last(outcomes[2].data(), rows);
  const auto solve = [&](const Eigen::VectorXd& side) -> Eigen::VectorXd {
    return factor.solve(side);
  };
  const Eigen::VectorXd estimates = solve(design.transpose().lazyProduct(last));
  const auto freedom = static_cast<double>(rows - columns);
  const double variance = (last - design.lazyProduct(estimates)).squaredNorm() / freedom;
  for (Eigen::Index k = 0; k < columns; ++k) {
    const double error = std::sqrt(variance * solve(Eigen::VectorXd::Unit(columns, k))[k]);
    terms[k].estimate = estimates[k];
    terms[k].p_value = 2 * cdf(boost::math::students_t(freedom), -std::abs(estimates[k] / error));
  }
  return terms;
}

FalseContagionStudy study_false_contagion(const FalseContagionSettings& settings, Random& random) {
  const std::uint64_t seed = random();
  std::vector<std::vector<RegressionTerm>> runs(settings.replicates);
  tbb::parallel_for(0, settings.replicates, [&](int k) {
    Random stream(seed, k);
    const LatentTraits people = draw_latent_traits(settings.nodes, stream);
    runs[k] = lagged_regression(people, named_friends(people.traits, settings.friends, stream),
                                settings.with_trait);
  });
  std::erase_if(runs, [](const auto& run) { return run.empty(); });
  if (runs.size() < 2) {
    fail_input("the regression has no solution with {} people who each name {}: name fewer",
               settings.nodes, settings.friends);
  }
  FalseContagionStudy study{static_cast<int>(runs.size()), {}, 0};
  for (std::size_t k = 0; k < runs[0].size(); ++k) {
    double sum = 0, squares = 0, positive = 0, significant = 0;
    for (const auto& run : runs) {
      sum += run[k].estimate;
      if (run[k].estimate > 0) ++positive;
      if (run[k].estimate > 0 && run[k].p_value < 0.05) ++significant;
    }
    const double mean = sum / study.runs;
    for (const auto& run : runs) squares += std::pow(run[k].estimate - mean, 2);
    study.terms.push_back({runs[0][k].name, mean, std::sqrt(squares / (study.runs - 1)),
                           positive / study.runs, significant / study.runs});
  }
  for (const auto& run : runs) study.asymmetric += run[2].estimate > run[3].estimate ? 1 : 0;
  study.asymmetric /= study.runs;
  return study;
}

}  // namespace epiweave
