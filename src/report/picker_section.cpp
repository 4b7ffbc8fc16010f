// The data from which picker.js draws any one unit. Drawing them all here would take tens of
// megabytes.

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/text.hpp"
#include "report/base64.hpp"
#include "report/sections.hpp"
#include "report/unit_figures.hpp"
#include "summary/tables.hpp"

namespace epiweave {
namespace {

/// Over all units. Germany's 411 districts and 626 weeks fit whole.
constexpr std::size_t kMostCells = 280'000, kMostForecasts = 16'000, kMostLinks = 12'000;
constexpr std::size_t kRecentRows = 26;
constexpr double kLeastLink = 0.05;

/// A JSON string that cannot end the script element which holds it.
std::string json_text(std::string_view text) {
  std::string json = "\"";
  for (const unsigned char c : text) {
    const bool plain = c >= ' ' && std::string_view("\"\\<>&").find(static_cast<char>(c)) ==
                                       std::string_view::npos;
    json += plain ? std::string(1, static_cast<char>(c)) : fmt::format("\\u{:04x}", c);
  }
  return json + '"';
}

std::string json_number(double value) {
  return std::isfinite(value) ? fmt::format("{:.7g}", value) : "null";
}

template <class Items, class Write>
std::string json_list(const Items& items, Write write) {
  std::vector<std::string> parts;
  parts.reserve(items.size());
  for (const auto& item : items) parts.push_back(write(item));
  return "[" + join(parts, ",") + "]";
}

/// [low, high, codes]: two base-64 digits a value, in even steps; the last code means missing.
std::string packed_series(const std::vector<double>& values) {
  constexpr int kMissing = 64 * 64 - 1;
  double low = 0, high = 0;
  for (const double value : values) {
    if (!std::isfinite(value)) continue;
    low = std::min(low, value);
    high = std::max(high, value);
  }
  std::string codes;
  for (const double value : values) {
    const double share = high > low ? (value - low) / (high - low) : 0;
    const long code = std::isfinite(value) ? std::lround(share * (kMissing - 1)) : kMissing;
    codes += {kBase64Digits[code / 64], kBase64Digits[code % 64]};
  }
  return fmt::format("[{},{},\"{}\"]", json_number(low), json_number(high), codes);
}

class PickerData {
 public:
  PickerData(const FitSummary& summary, const Atlas& atlas, const QuantileForecast* forecast)
      : summary_(summary),
        atlas_(atlas),
        forecast_(forecast),
        units_(atlas.ids.size()),
        times_(labels_of(summary.tree, "observed_data", "time")),
        stride_(1 + units_ * times_.size() / kMostCells),
        recent_(std::min({times_.size(), kRecentRows, 1 + kMostCells / 4 / units_})),
        figures_(unit_figures(summary.tree)),
        links_(units_) {
    if (forecast_ != nullptr) {
      steps_ = std::min(forecast_->times.size(), 1 + kMostForecasts / units_);
      for (const LocationForecast& place : forecast_->locations) places_[place.location] = &place;
    }
    if (summary.graph.ids != atlas.ids) return;
    const std::size_t most = std::clamp<std::size_t>(kMostLinks / units_, 2, 20);
    for (const LikelyEdge& edge : summary.graph.edges) {
      if (edge.probability < kLeastLink) break;
      for (const auto& [unit, other] :
           {std::pair{edge.from, edge.to}, std::pair{edge.to, edge.from}}) {
        if (links_[unit].size() == most) continue;
        links_[unit].push_back(
            fmt::format("[{},{:.3f},{}]", other, edge.probability,
                        std::isnan(edge.prior) ? "null" : decimals(edge.prior, 3)));
      }
    }
    most_links_ = most;
  }

  const UnitFigures& figures() const { return figures_; }

  std::string json() const {
    std::vector<std::string> times,
        near(times_.end() - static_cast<std::ptrdiff_t>(recent_), times_.end());
    for (std::size_t t = 0; t < times_.size(); t += stride_) times.push_back(times_[t]);
    for (std::size_t step = 0; step < steps_; ++step) near.push_back(forecast_->times[step]);
    std::vector<std::size_t> units(units_);
    std::iota(units.begin(), units.end(), 0);
    return fmt::format(
        R"({{"times":{},"stride":{},"nearTimes":{},"leastLink":{},"mostLinks":{},"given":{},"units":{}}})",
        json_list(times, json_text), stride_, json_list(near, json_text), kLeastLink, most_links_,
        summary_.graph.given, json_list(units, [&](std::size_t unit) { return unit_json(unit); }));
  }

 private:
  /// A unit's column of a matrix that starts at row `first` of the counts, in means of `stride_`.
  std::vector<double> column(std::span<const double> matrix, std::size_t first,
                             std::size_t unit) const {
    std::vector<double> sums((times_.size() + stride_ - 1) / stride_), known(sums.size());
    for (std::size_t t = first, k = unit; t < times_.size() && k < matrix.size();
         ++t, k += units_) {
      if (std::isnan(matrix[k])) continue;
      sums[t / stride_] += matrix[k];
      known[t / stride_] += 1;
    }
    for (std::size_t k = 0; k < sums.size(); ++k) sums[k] = known[k] > 0 ? sums[k] / known[k] : NAN;
    return sums;
  }

  std::string facts(std::size_t unit) const {
    if (std::isnan(figures_.cases[unit])) return "All counts are missing.";
    std::string text = grouped(figures_.cases[unit]) + " reported cases";
    if (!figures_.incidence.empty() && std::isfinite(figures_.incidence[unit])) {
      const double rate = figures_.incidence[unit];
      text +=
          fmt::format(", or {} per 100,000 people", rate < 1000 ? rounded(rate) : grouped(rate));
    }
    if (figures_.endemic.empty() || std::isnan(figures_.endemic[unit])) return text + ".";
    return fmt::format("{}. The fit calls {} endemic, {} local and {} imported.", text,
                       percent(figures_.endemic[unit]), percent(figures_.local[unit]),
                       percent(figures_.imported[unit]));
  }

  std::string unit_json(std::size_t unit) const {
    const Tree& tree = summary_.tree;
    const auto counts = numbers_of(tree, "observed_data", "counts");
    std::string json =
        fmt::format(R"({{"facts":{},"counts":{},"links":[{}])", json_text(facts(unit)),
                    packed_series(column(counts, 0, unit)), join(links_[unit], ","));
    for (const auto& [key, matrix] : {std::pair{"fit", numbers_of(tree, "fitted", "mean_by_unit")},
                                      std::pair{"shock", numbers_of(tree, "shocks", "mean")}}) {
      if (!matrix.empty())
        json += fmt::format(",\"{}\":{}", key, packed_series(column(matrix, 1, unit)));
    }
    if (atlas_.placed() && std::isfinite(atlas_.centres[unit].x))
      json +=
          fmt::format(",\"at\":[{:.0f},{:.0f}]", atlas_.centres[unit].x, atlas_.centres[unit].y);
    if (const auto place = places_.find(atlas_.ids[unit]); place != places_.end() && steps_ > 0) {
      std::vector<double> recent;
      for (std::size_t t = times_.size() - recent_; t < times_.size(); ++t)
        recent.push_back(counts[t * units_ + unit]);
      const auto quantiles = [](const HubQuantiles& step) {
        return json_list(std::array{0.025, 0.25, 0.5, 0.75, 0.975},
                         [&](double level) { return json_number(hub_quantile(step, level)); });
      };
      json += fmt::format(R"(,"recent":{},"forecast":{})", json_list(recent, json_number),
                          json_list(std::span(place->second->steps).first(steps_), quantiles));
    }
    return json + "}";
  }

  const FitSummary& summary_;
  const Atlas& atlas_;
  const QuantileForecast* forecast_;
  std::size_t units_;
  std::vector<std::string> times_;
  std::size_t stride_, recent_, steps_ = 0, most_links_ = 0;
  UnitFigures figures_;
  std::vector<std::vector<std::string>> links_;
  std::map<std::string, const LocationForecast*> places_;
};

}  // namespace

void add_picker_section(Page& page, const FitSummary& summary, const Atlas& atlas,
                        const std::optional<QuantileForecast>& forecast) {
  if (atlas.ids.size() < 2) return;
  const PickerData data(summary, atlas, forecast ? &*forecast : nullptr);
  const std::vector<double>& cases = data.figures().cases;
  if (cases.empty()) return;
  Picker picker{.names = atlas.names, .json = data.json()};
  std::map<std::string, int> bearers;
  for (const std::string& name : atlas.names) ++bearers[name];
  for (std::size_t unit = 0; unit < cases.size(); ++unit) {
    if (bearers[atlas.names[unit]] > 1) picker.names[unit] += " (" + atlas.ids[unit] + ")";
    if (cases[unit] > std::fmax(cases[picker.first], 0)) picker.first = unit;
  }
  if (atlas.placed()) {
    const MapView view(atlas, {4, 4, kMapWidth - 8, kMapHeight});
    Svg map(8 + view.height(), kMapWidth);
    view.draw(map, std::vector(cases.size(), colour::kLand), atlas.names);
    picker.map = std::move(map);
  }
  if (!edge_warning_sentences(summary.tree).empty())
    picker.caution = "These links may be false: see the warning beside the network.";
  page.section("One place at a time");
  page.picker(picker);
}

}  // namespace epiweave
