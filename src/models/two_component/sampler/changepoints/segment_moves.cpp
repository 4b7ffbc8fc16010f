// Moves on lambda that propose from a LevelApproximation, at a reference that warm-up learns.
//
// The window move draws all change points inside a random window from their joint posterior under
// the approximation, by forward filtering and backward sampling (Fearnhead 2006), and a level for
// each new segment. It is an independence proposal, so its acceptance ratio is the exact gain over
// the approximate one. A spike of two change points comes and goes in one move.
//
// The level move proposes every segment's lambda at once, from its approximate posterior or by a
// random walk on the log scale. Segments are independent, so each is accepted on its own. Shocks
// hold a level far more tightly than the posterior does, so beside them it is mostly reflected
// about the approximation's mode, which takes it further (overrelaxation; Brown and Woch 1987).

#include <cmath>
#include <numeric>
#include <utility>

#include "models/two_component/likelihood/parallel.hpp"
#include "models/two_component/model/priors.hpp"
#include "models/two_component/sampler/changepoints/level_approximation.hpp"
#include "models/two_component/sampler/imputation.hpp"
#include "models/two_component/sampler/shocks/national_shift.hpp"

namespace epiweave::two_component {
namespace {

/// Draws which of `nodes` are change points. The first and last are ends of segments for certain.
std::vector<std::size_t> draw_cuts(const std::vector<std::size_t>& nodes, double log_cost,
                                   const LevelApproximation& approximation, Workspace& work) {
  // Of the segment between each two nodes, by pair_index.
  std::vector<double> evidence(pair_count(nodes.size()));
  const auto ending_at = [&](std::size_t end) { return evidence.data() + pair_count(end); };
  const bool wide = nodes.size() > tuning::kFewestSharedNodes;
  for_each_task(nodes.size(), wide && work.likelihood.threaded(work.spec.steps),
                [&](std::size_t end) {
                  for (std::size_t k = 0; k < end; ++k)
                    ending_at(end)[k] = approximation.log_evidence(nodes[k], nodes[end]);
                });
  std::vector<double> forward(nodes.size()), terms;
  const auto weigh = [&](std::size_t end) {
    terms.resize(end);
    for (std::size_t k = 0; k < end; ++k) terms[k] = forward[k] + ending_at(end)[k];
    const double top = std::ranges::max(terms);
    for (double& term : terms) term = std::max(term - top, -100.0);
    work.spec.kernels->exponentiate(terms);
    std::partial_sum(terms.begin(), terms.end(), terms.begin());
    return top + std::log(terms.back());
  };
  for (std::size_t end = 1; end + 1 < nodes.size(); ++end) forward[end] = weigh(end) + log_cost;

  std::vector<std::size_t> cuts;
  for (std::size_t end = nodes.size() - 1; end > 0;) {
    weigh(end);
    end = std::min<std::size_t>(
        std::ranges::lower_bound(terms, work.random.uniform() * terms.back()) - terms.begin(),
        end - 1);
    if (end > 0) cuts.insert(cuts.begin(), nodes[end]);
  }
  return cuts;
}

/// A level for the times [start, end), and its log acceptance ratio but for the likelihood.
std::pair<double, double> propose_level(Workspace& work, const LevelApproximation& approximation,
                                        std::size_t start, std::size_t end, double before) {
  const auto valid = [&](double level) { return level > 0 && level < 1e15 ? level : before; };
  const auto weighed = [&](double after) {
    return std::pair{after, approximation.log_weight(start, end, after) -
                                approximation.log_weight(start, end, before)};
  };
  const auto spread = [&] { return approximation.log_spread(start, end); };
  if (work.compensation != nullptr && spread() < tuning::kMostReflectedSpread &&
      work.random.bernoulli(tuning::kReflectedShare))
    return weighed(valid(approximation.reflect(start, end, before)));
  if (work.random.bernoulli(tuning::kIndependenceShare))
    return weighed(valid(approximation.draw(start, end, work.random)));
  const double after =
      valid(before * std::exp(work.random.normal(0, tuning::kLevelWalkScale * spread())));
  const Conjugate prior = level_prior(work.spec, work.state.parameters);
  return {after, prior.a * std::log(after / before) - prior.b * (after - before)};
}

class SegmentMoves : public Move {
 public:
  SegmentMoves(const Spec& spec, bool refine, const std::string& levels, const std::string& windows)
      : Move(std::vector<std::string>{levels, spec.segment_count_varies() ? windows : ""}),
        windows_(spec.segment_count_varies()),
        refine_(refine),
        levels_{levels},
        changes_{windows} {
    for (const double typical : typical_counts(spec))
      cases_ += (typical - 0.5) * static_cast<double>(spec.steps);
  }

  void apply(Workspace& work) override {
    if (work.stage.warming() || reference_.empty()) learn(work);
    LevelApproximation approximation(work, reference_, shift_);
    if (refine_) approximation = LevelApproximation(work, approximation.refined(), shift_);
    if (enabled(kLevels)) {
      move_levels(work, approximation);
      charge(work, kLevels);
    }
    if (!enabled(kWindows) || work.spec.steps < 2) return;
    const tuning::WindowMix mix =
        work.compensation != nullptr ? tuning::kCompensatedWindows : tuning::kPlainWindows;
    const auto steps = static_cast<double>(work.spec.steps);
    const double windows = tuning::kFewestWindows + steps / tuning::kTimesPerWindow +
                           std::min(typical_changepoints_,
                                    work.spec.shocks ? steps / tuning::kCrowdedSegment : steps) *
                               mix.per_changepoint;
    const double caution = !refine_                     ? 1
                           : work.random.bernoulli(0.5) ? tuning::kMildWindowPower
                                                        : tuning::kStrongWindowPower;
    const LevelApproximation cautious = approximation.flattened(caution);
    for (int k = 0; k < windows; ++k) {
      const std::size_t doublings = mix.first_widths > 1 ? work.random.below(mix.first_widths) : 0;
      move_window(work, k % mix.tempered_every == 1 ? cautious : approximation,
                  tuning::kNarrowestWindow << doublings);
    }
    charge(work, kWindows);
  }

  std::vector<MoveTally> tallies() const override {
    return windows_ ? std::vector{levels_, changes_} : std::vector{levels_};
  }
  void archive(Archive& archive) override {
    archive(reference_, shift_, typical_changepoints_, levels_, changes_);
  }
  bool extend_tuning(const Workspace& work) override {
    if (!reference_.empty()) reference_.resize(work.spec.steps, double{reference_.back()});
    return true;
  }

 private:
  enum Part : std::uint8_t { kLevels, kWindows };

  void learn(const Workspace& work) {
    const LambdaPath& path = work.state.parameters.lambda;
    const std::vector<double> lambda = path.by_time(work.spec.steps);
    const double weight =
        reference_.empty() ? 1 : forgetting(static_cast<double>(work.stage.step + 1));
    reference_.resize(lambda.size());
    for (std::size_t t = 0; t < lambda.size(); ++t)
      reference_[t] += weight * (lambda[t] - reference_[t]);
    // The lambda at which the epidemic part would be as large as the endemic part.
    const auto sum = [](const std::vector<double>& v) {
      return std::accumulate(v.begin(), v.end(), 0.0);
    };
    const Rates& rates = work.likelihood.rates();
    const double endemic =
        std::fmin(sum(rates.endemic) * sum(rates.endemic_time) / (cases_ + 1), 0.9);
    // Where the background makes room, a mean is far from being in proportion to lambda.
    const double shift =
        work.compensation != nullptr
            ? tuning::kCompensatedShift
            : sum(lambda) / static_cast<double>(lambda.size()) * endemic / (1 - endemic);
    if (!work.spec.prior_only) shift_ += weight * (shift - shift_);
    typical_changepoints_ +=
        weight * (static_cast<double>(path.changepoints.size()) - typical_changepoints_);
  }

  void move_levels(Workspace& work, const LevelApproximation& approximation) {
    const std::size_t steps = work.spec.steps;
    LambdaPath path = work.state.parameters.lambda, proposed = path;
    std::vector<double> log_ratios;
    for (std::size_t k = 0; k < path.levels.size(); ++k) {
      const auto [after, log_ratio] =
          propose_level(work, approximation, path.start(k), path.end(k, steps), path.levels[k]);
      proposed.levels[k] = after;
      log_ratios.push_back(log_ratio);
    }
    const std::vector<double> gains =
        work.likelihood.gain_by_time(proposed.by_time(steps), 0, steps, work.lambda_means());
    double weight = work.lambda_weight(path);
    for (std::size_t k = 0; k < path.levels.size(); ++k) {
      const double log_ratio = std::accumulate(gains.begin() + path.start(k),
                                               gains.begin() + path.end(k, steps), log_ratios[k]);
      const double before = std::exchange(path.levels[k], proposed.levels[k]);
      const double new_weight = work.lambda_weight(path);
      if (tallied(levels_, work.stage, work.random.accept(log_ratio + (new_weight - weight)))) {
        weight = new_weight;
      } else {
        path.levels[k] = before;
      }
    }
    work.set_lambda(std::move(path));
  }

  void move_window(Workspace& work, const LevelApproximation& approximation, std::size_t width) {
    const std::size_t steps = work.spec.steps;
    const LambdaPath& path = work.state.parameters.lambda;
    while (width < std::min(steps, tuning::kWidestWindow) &&
           work.random.below(tuning::kWindowDoublingOdds) == 0)
      width *= 2;
    const std::size_t end = 1 + work.random.below(steps + width - 2);
    const std::size_t low = end > width ? end - width + 1 : 1, high = std::min(end, steps - 1);

    // Segments first..last reach into the window.
    const auto first = std::ranges::lower_bound(path.changepoints, low) - path.changepoints.begin();
    const auto last = std::ranges::upper_bound(path.changepoints, high) - path.changepoints.begin();
    std::vector<std::size_t> nodes{path.start(first)};
    for (std::size_t t = low; t <= high; ++t) nodes.push_back(t);
    nodes.push_back(path.end(last, steps));
    const std::size_t outside = path.changepoints.size() - (last - first);
    const double log_cost =
        log_changepoint_prior(work.spec, outside + 1) - log_changepoint_prior(work.spec, outside);
    const std::vector<std::size_t> cuts = draw_cuts(nodes, log_cost, approximation, work);
    if (std::equal(cuts.begin(), cuts.end(), path.changepoints.begin() + first,
                   path.changepoints.begin() + last))
      return;

    LambdaPath proposed = path;
    proposed.changepoints.erase(proposed.changepoints.begin() + first,
                                proposed.changepoints.begin() + last);
    proposed.changepoints.insert(proposed.changepoints.begin() + first, cuts.begin(), cuts.end());
    proposed.levels.erase(proposed.levels.begin() + first, proposed.levels.begin() + last);
    proposed.levels.insert(proposed.levels.begin() + first, cuts.size(), 0);
    double log_ratio =
        log_changepoint_prior(work.spec, proposed.changepoints.size()) -
        log_changepoint_prior(work.spec, path.changepoints.size()) -
        log_cost * (static_cast<double>(cuts.size()) - static_cast<double>(last - first));
    for (auto k = first; k <= last; ++k) {
      log_ratio -= approximation.log_weight(path.start(k), path.end(k, steps), path.levels[k]);
    }
    for (std::size_t k = first; k <= first + cuts.size(); ++k) {
      const std::size_t start = proposed.start(k), stop = proposed.end(k, steps);
      proposed.levels[k] = approximation.draw(start, stop, work.random);
      // A segment that both paths have keeps its level, whose factors then cancel.
      for (auto old = first; old <= last; ++old) {
        if (path.start(old) == start && path.end(old, steps) == stop)
          proposed.levels[k] = path.levels[old];
      }
      log_ratio += approximation.log_weight(start, stop, proposed.levels[k]);
    }
    const bool accepted =
        std::isfinite(log_ratio) && work.random.accept(log_ratio + work.gain(proposed));
    if (tallied(changes_, work.stage, accepted)) work.set_lambda(std::move(proposed));
  }

  bool windows_, refine_;
  std::vector<double> reference_;
  double cases_ = 0;
  double shift_ = 0, typical_changepoints_ = 0;
  MoveTally levels_, changes_;
};

}  // namespace

MovePointer segment_moves(const Spec& spec, bool refine) {
  if (spec.fixed_levels) return nullptr;
  return std::make_unique<SegmentMoves>(spec, refine, "lambda", "changepoint_window");
}

MovePointer compensated_segment_moves(const Spec& spec, bool refine) {
  if (spec.fixed_levels || !NationalShift::possible(spec)) return nullptr;
  return std::make_unique<SegmentMoves>(spec, refine, "compensated_lambda", "compensated_window");
}

}  // namespace epiweave::two_component
