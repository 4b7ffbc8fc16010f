#pragma once

// The SIR and SEIR equations, in shares of the population and with time in days:
//
//     infection = beta * s * i,   onset = onset_rate * e,   recovery = gamma * i.
//
// Without the exposed stage, onset is infection. SI has a gamma of 0.

#include <array>
#include <vector>

namespace epiweave::sir {

/// A number, followed by its derivatives by the logs of the four members of Epidemic, in order.
struct Sensitive : std::array<double, 5> {
  double value() const { return (*this)[0]; }
};

inline Sensitive operator+(Sensitive a, const Sensitive& b) {
  for (std::size_t k = 0; k < a.size(); ++k) a[k] += b[k];
  return a;
}
inline Sensitive operator-(Sensitive a, const Sensitive& b) {
  for (std::size_t k = 0; k < a.size(); ++k) a[k] -= b[k];
  return a;
}

struct Epidemic {
  double beta = 0, gamma = 0, onset_rate = 0;
  double infectious = 0;  ///< The share at the start. Everyone else is susceptible.
};

/// The equations, and how they are solved.
struct Scheme {
  bool exposed = false;
  bool count_onsets = false;  ///< In place of infections.
  bool accurate = false;      ///< In place of Euler steps.
  double row_days = 1;
  std::size_t euler_steps = 1;  ///< Per row.
  bool count_removals = false;  ///< In place of infections or onsets.
  bool asymptomatic = false;    ///< See curve.hpp.
};

/// Amounts in the compartments, or their changes. `cases` gathers the flow that is counted.
struct Compartments {
  Sensitive susceptible{}, exposed{}, infectious{}, cases{};
};

struct Flows {
  Sensitive infection{}, onset{}, recovery{};
};

inline Compartments initial_state(const Epidemic& epidemic) {
  const double share = epidemic.infectious;
  return {.susceptible = {{1 - share, 0, 0, 0, -share}}, .infectious = {{share, 0, 0, 0, share}}};
}

/// The flows in `days` at the present rates.
inline Flows flows_of(const Compartments& now, const Epidemic& epidemic, double days) {
  Flows flows;
  for (std::size_t k = 0; k < flows.infection.size(); ++k) {
    const double meetings = now.susceptible[k] * now.infectious.value() +
                            (k == 0 ? 0 : now.susceptible.value() * now.infectious[k]);
    flows.infection[k] = days * epidemic.beta * meetings;
    flows.recovery[k] = days * epidemic.gamma * now.infectious[k];
    flows.onset[k] = days * epidemic.onset_rate * now.exposed[k];
  }
  flows.infection[1] += flows.infection.value();
  flows.recovery[2] += flows.recovery.value();
  flows.onset[3] += flows.onset.value();
  return flows;
}

inline Compartments with_flows(const Compartments& now, const Flows& flows, const Scheme& scheme) {
  const Sensitive& onset = scheme.exposed ? flows.onset : flows.infection;
  const Sensitive& new_cases = scheme.count_onsets ? onset : flows.infection;
  return {now.susceptible - flows.infection, now.exposed + (flows.infection - onset),
          now.infectious - flows.recovery + onset,
          now.cases + (scheme.count_removals ? flows.recovery : new_cases)};
}

/// The share of the population that becomes a case in each row. Empty if the solver gives up,
/// which takes rates of thousands per row.
std::vector<Sensitive> incidence(const Epidemic& epidemic, const Scheme& scheme, std::size_t rows);

}  // namespace epiweave::sir
