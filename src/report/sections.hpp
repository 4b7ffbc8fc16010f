#pragma once

// The sections of a fit's report, one file each. A section with nothing to show adds nothing.

#include "report/page.hpp"
#include "report/report.hpp"

namespace epiweave {

void add_fitted_section(Page& page, const Tree& tree);
void add_shock_section(Page& page, const Tree& tree);
void add_infectivity_section(Page& page, const Tree& tree);
void add_network_section(Page& page, const FitSummary& summary);
void add_link_removal_section(Page& page, const Tree& tree);
void add_chain_section(Page& page, const FitSummary& summary, const TraceReader& read_trace);
void add_check_section(Page& page, const Tree& tree);
void add_forecast_section(Page& page, const Tree& tree, const QuantileForecast& forecast);

}  // namespace epiweave
