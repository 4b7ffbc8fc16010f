#pragma once

#include "base/tree.hpp"
#include "mcmc/sampler_report.hpp"

namespace epiweave {

/// The group `sampler` of a result, from each chain's report. Empty if they list no moves.
Tree sampler_group(const std::vector<SamplerReport>& reports);
/// How often chains have had to tune again, summed over the chains of that group.
double retunings_in(const Tree& tree);

}  // namespace epiweave
