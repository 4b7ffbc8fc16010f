#include "models/sir/dynamics.hpp"

#include <bit>
#include <boost/numeric/odeint/stepper/controlled_runge_kutta.hpp>
#include <boost/numeric/odeint/stepper/runge_kutta_dopri5.hpp>
#include <cmath>
#include <utility>

namespace epiweave::sir {
namespace {

namespace odeint = boost::numeric::odeint;

/// Forward Euler. A step too long for the rates would overdraw a compartment; it empties it.
std::vector<Sensitive> by_euler(const Epidemic& epidemic, const Scheme& scheme, std::size_t rows) {
  const double days = scheme.row_days / static_cast<double>(scheme.euler_steps);
  std::vector<Sensitive> cases(rows);
  Compartments now = initial_state(epidemic);
  for (Sensitive& row : cases) {
    for (std::size_t step = 0; step < scheme.euler_steps; ++step) {
      Flows flows = flows_of(now, epidemic, days);
      if (flows.infection.value() > now.susceptible.value()) flows.infection = now.susceptible;
      if (flows.onset.value() > now.exposed.value()) flows.onset = now.exposed;
      if (flows.recovery.value() > now.infectious.value()) flows.recovery = now.infectious;
      now = with_flows(now, flows, scheme);
    }
    row = std::exchange(now.cases, {});
  }
  return cases;
}

/// Dormand-Prince 5(4) with error control, on the equations and their sensitivities together.
std::vector<Sensitive> by_odeint(const Epidemic& epidemic, const Scheme& scheme, std::size_t rows) {
  using State = std::array<double, sizeof(Compartments) / sizeof(double)>;
  using Stepper = odeint::controlled_runge_kutta<odeint::runge_kutta_dopri5<State>>;
  constexpr double kTolerance = 1e-7;
  constexpr int kMostStepsPerRow = 2000;

  const auto system = [&](const State& state, State& change, double /*time*/) {
    const Flows flows = flows_of(std::bit_cast<Compartments>(state), epidemic, 1);
    change = std::bit_cast<State>(with_flows({}, flows, scheme));
  };
  // An error is small enough if it is small beside the seed from which the epidemic grows.
  Stepper stepper{Stepper::error_checker_type(kTolerance * epidemic.infectious, kTolerance)};
  auto state = std::bit_cast<State>(initial_state(epidemic));
  State change{};
  system(state, change, 0);
  double stride = scheme.row_days;

  std::vector<Sensitive> cases(rows);
  for (Sensitive& row : cases) {
    double time = 0;
    for (int steps = 0; time < scheme.row_days * (1 - 1e-12); ++steps) {
      if (steps == kMostStepsPerRow) return {};
      // Equal steps to the end of the row avoid a last, tiny one.
      const double left = scheme.row_days - time;
      stride = left / std::ceil(left / stride);
      stepper.try_step(system, state, change, time, stride);
    }
    // No rate depends on `cases`, so `change` stays valid.
    auto now = std::bit_cast<Compartments>(state);
    row = std::exchange(now.cases, {});
    state = std::bit_cast<State>(now);
  }
  return cases;
}

}  // namespace

std::vector<Sensitive> incidence(const Epidemic& epidemic, const Scheme& scheme, std::size_t rows) {
  return scheme.accurate ? by_odeint(epidemic, scheme, rows) : by_euler(epidemic, scheme, rows);
}

}  // namespace epiweave::sir
