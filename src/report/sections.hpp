#pragma once

// The sections of a fit's report, one file each. A section with nothing to show adds nothing.

#include "report/atlas.hpp"
#include "report/page.hpp"
#include "report/report.hpp"

namespace epiweave {

/// Of a map that stands beside another.
inline constexpr double kMapWidth = 400, kMapHeight = 500;

void add_fitted_section(Page& page, const Tree& tree);
void add_map_section(Page& page, const Tree& tree, const Atlas& atlas);
void add_picker_section(Page& page, const FitSummary& summary, const Atlas& atlas,
                        const std::optional<QuantileForecast>& forecast);
void add_shock_section(Page& page, const Tree& tree);
void add_infectivity_section(Page& page, const Tree& tree);
void add_network_section(Page& page, const FitSummary& summary, const Atlas& atlas);
void add_link_removal_section(Page& page, const Tree& tree);
void add_chain_section(Page& page, const FitSummary& summary, const TraceReader& read_trace);
void add_check_section(Page& page, const Tree& tree);
void add_forecast_section(Page& page, const Tree& tree, const QuantileForecast& forecast);

}  // namespace epiweave
