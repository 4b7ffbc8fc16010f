#pragma once

#include "mcmc/draws.hpp"
#include "models/two_component/model/spec.hpp"

namespace epiweave::two_component {

/// A few units and times, evenly spread, whose shocks a draw keeps so that they can be diagnosed.
std::vector<Cell> watched_cells(const Spec& spec);
std::vector<double> watched_shocks(const Spec& spec, const State& state);

/// Turns states into draws and back. Fixed values are left out of a draw.
class Recorder {
 public:
  explicit Recorder(const Spec& spec);

  const Layout& layout() const { return layout_; }
  Draw to_draw(const State& state, double log_posterior, double log_likelihood) const;
  State to_state(const Draw& draw) const;

 private:
  bool lambda_varies() const { return !spec_.fixed_levels || spec_.changepoints_vary(); }

  const Spec& spec_;
  Layout layout_;
};

}  // namespace epiweave::two_component
