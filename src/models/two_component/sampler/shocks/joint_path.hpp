#pragma once

#include "models/two_component/sampler/shocks/field_metric.hpp"
#include "models/two_component/sampler/shocks/joint_target.hpp"
#include "models/two_component/sampler/shocks/particle.hpp"

namespace epiweave::two_component {

/// Hamiltonian Monte Carlo (Neal 2011) on a JointTarget, with a step that warm-up tunes. The steps
/// are reversible and keep volume, so one test of the energy makes it exact.
///
/// The integrator is of fourth order (Chin 1997), since a second-order one's error, summed over so
/// many cells, would keep steps short. Its middle kick takes the force a little way along the
/// acceleration, in place of the force's gradient (Yin and Mawhinney 2011). That still depends on
/// the position alone.
///
/// Parts of the posterior, such as those at a high steady share, are too stiff for the tuned step.
/// A path that diverges is therefore tried again from the same start, with steps half as long and
/// twice as many. This is delayed rejection: the end is accepted
/// only if the longer steps diverge on the way back too, so both directions choose the same steps.
class JointPath {
 public:
  /// Both must outlive it. Without a `mass`, that of the latent grid is the identity.
  JointPath(const Spec& spec, JointTarget& target, FieldMetric* mass = nullptr);

  /// One path from `x`, which the target has just entered, for about `time` radians of a standard
  /// normal's orbit. See Particle for `pace`. Returns whether the state moved.
  bool step(Workspace& work, const std::vector<double>& x, const ArrowMatrix& metric, double pace,
            double time);

  /// About the sd that rough forces would add to a path's energy.
  double rough_error(Workspace& work, const std::vector<double>& x);

  void archive(Archive& archive) { archive(step_size_); }

 private:
  /// Returns the log acceptance ratio of the path's end.
  double travel(Workspace& work, Particle& particle, int steps, double size);
  /// Notes where the path is, and its velocity times `direction`.
  void mark(const Particle& particle, double direction);
  void go_to_mark(Particle& particle);
  void tune_step(const Stage& stage, double log_ratio);
  void draw_velocity(Random& random);
  double kinetic_energy();
  Grid make_grid() const;
  void copy(const Grid& from, double scale, Grid& to) const;
  /// Calls `work(first, last)` for batches of the grid's rows.
  void for_each_batch(const std::function<void(std::size_t, std::size_t)>& work) const;
  /// out = base + scale * more, in these rows.
  void add_rows(std::size_t first, std::size_t last, Grid& out, const Grid& base, double scale,
                const Grid& more) const;

  const Spec& spec_;
  JointTarget& target_;
  FieldMetric* mass_;
  Grid velocity_, spare_;
  struct {
    std::vector<double> position, momentum;
    Grid standardised, velocity;
  } marked_;
  double step_size_ = tuning::kFirstShockStep;
};

}  // namespace epiweave::two_component
