#pragma once

// When a fit ends, and when it starts again with a longer warm-up. Every decision is a function of
// the plan and the draws, so neither ranks nor interruptions can change it.

#include <optional>
#include <string>

#include "diagnostics/edge_agreement.hpp"
#include "run/plan.hpp"

namespace epiweave {

/// What a fit with a goal does beyond waiting for its monitored quantities. The defaults are those
/// of a study's replicates: nothing.
struct StopPolicy {
  bool watches_edges = false;
  bool may_lengthen = false;
  /// Before `FitPlan::draws`, if the goal is out of reach.
  bool may_give_up = false;
  bool started_warm = false;  ///< From the chains of an earlier fit.
  RunLength usual{};          ///< The model's.
};

/// The plan of a fit: as FitPlan::of, but with no length given it runs to the usual goal.
FitPlan plan_of_fit(const SamplingSettings& settings, const RunLength& usual);

struct Decision {
  enum class Kind : std::uint8_t { kGoOn, kDone, kLengthen, kGiveUp };

  Kind kind = Kind::kGoOn;
  std::string reason{};    ///< For lengthening or giving up.
  std::size_t warmup = 0;  ///< The longer one.
};

class StopRule {
 public:
  /// `plan.warmup` is the one in force, after that many `lengthenings`.
  StopRule(const Layout& layout, const FitPlan& plan, const StopPolicy& policy,
           std::size_t lengthenings);

  const FitPlan& plan() const { return plan_; }
  /// The first number of draws from `kept` on at which there is something to decide.
  std::size_t next_check(std::size_t kept) const;
  void add(std::size_t chain, const Draw& draw);
  /// At a check, once every chain has added `kept` draws.
  Decision decide(std::size_t kept);

  /// Whether there is a goal that these draws do not meet. If so, it updates the two below.
  bool falls_short(std::size_t kept);
  /// Such as "migration has ESS 80, R-hat 1.040". Empty at first.
  const std::string& shortfall() const { return shortfall_; }
  std::size_t expected_draws() const { return expected_draws_; }

 private:
  struct Survey;

  bool reviews(std::size_t kept) const;
  Survey survey() const;
  std::optional<Decision> longer_warmup(std::size_t kept, const Survey& found) const;
  std::optional<Decision> hopeless(std::size_t kept, const Survey& found) const;

  FitPlan plan_;
  StopPolicy policy_;
  std::size_t lengthenings_;
  Monitor monitor_;
  std::optional<EdgeCounts> edges_;
  std::string shortfall_;
  std::size_t expected_draws_ = 0;
};

}  // namespace epiweave
