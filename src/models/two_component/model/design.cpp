#include "models/two_component/model/design.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

#include "base/arrays.hpp"
#include "base/error.hpp"
#include "models/two_component/model/distances.hpp"

namespace epiweave::two_component {
namespace {

struct Column {
  std::vector<double> values;
  bool logarithm = false;
};

std::vector<double> standardised(Column column, std::size_t scaled_on = 0) {
  std::vector<double>& values = column.values;
  const std::span<const double> basis(values.data(), scaled_on > 0 ? scaled_on : values.size());
  const auto indicator = [](double x) { return x == 0 || x == 1; };
  if (!column.logarithm && std::ranges::all_of(basis, indicator)) return values;
  const auto count = static_cast<double>(basis.size());
  double mean = 0, variance = 0;
  for (const double x : basis) mean += x / count;
  for (const double x : basis) variance += (x - mean) * (x - mean) / count;
  const bool varies = variance > 1e-20 * mean * mean;
  const double scale = column.logarithm || !varies ? 1 : std::sqrt(variance);
  for (double& x : values) x = (x - mean) / scale;
  return values;
}

/// Rows 1..steps of a column that has `width` values in a row.
std::vector<double> rows_of(const std::vector<double>& column, std::string_view option,
                            std::size_t width, std::size_t steps) {
  const std::size_t rows = column.size() / width;
  if (rows <= steps)
    fail_input("--{}: the file ends {} rows too early for this horizon", option, steps + 1 - rows);
  return {column.data() + width, column.data() + (steps + 1) * width};
}

/// The column that NAME or log(NAME) refers to.
std::string column_name(const std::string& term) {
  return term.starts_with("log(") && term.ends_with(')') ? term.substr(4, term.size() - 5) : term;
}

/// Rows 1..steps of columns that have `width` values in a row.
Design design_by_row(const Covariates& columns, std::string_view option, std::size_t width,
                     std::size_t scaled_on, std::size_t steps) {
  Design design;
  for (const auto& [name, column] : columns) {
    design.add(name, standardised({rows_of(column, option, width, steps)}, scaled_on * width));
  }
  return design;
}

/// Finds the columns that one option names.
class Terms {
 public:
  Terms(const Data& data, std::string option)
      : data_(data), option_(std::move(option)), units_(data.units.size()) {}

  Column by_unit(const std::string& term) const {
    return named(term, data_.by_unit, "--units", [&](std::size_t i) { return data_.units[i]; });
  }

  /// [from * units + to]
  Column by_pair(const std::string& term) const {
    if (term == "distance") return log_distances();
    if (term == "population" || term == "gravity") {
      const Column size = by_unit("log(population)");
      Column column{std::vector<double>(units_ * units_), true};
      if (term == "gravity") column = log_distances();
      for (std::size_t k = 0; k < column.values.size(); ++k) {
        column.values[k] = size.values[k / units_] + size.values[k % units_] - column.values[k];
      }
      return column;
    }
    if (term == "border" && !data_.by_pair.contains(term)) reject("border needs --borders FILE");
    return named(term, data_.by_pair, "--pair-covariates", [&](std::size_t k) {
      const std::size_t from = k / units_, to = k % units_;
      return from == to ? "" : data_.units[from] + " to " + data_.units[to];
    });
  }

 private:
  [[noreturn]] void reject(const std::string& cause) const { reject_setting(option_, cause); }

  /// `place` describes an element; it is empty for one that is never used.
  template <class Place>
  Column named(const std::string& term, const Covariates& columns, std::string_view table,
               Place place) const {
    const std::string name = column_name(term);
    const bool logarithm = name != term;
    if (!columns.contains(name)) {
      reject(fmt::format("it needs a numeric column '{}' in {} FILE", name, table));
    }
    Column column{columns.at(name), logarithm};
    for (std::size_t k = 0; k < column.values.size(); ++k) {
      double& x = column.values[k];
      if ((std::isnan(x) || (logarithm && x <= 0)) && !place(k).empty()) {
        reject(fmt::format("in {}, {} is {} for {}", table, name,
                           std::isnan(x) ? "missing" : "not above 0", place(k)));
      }
      if (logarithm) x = std::log(x);
    }
    return column;
  }

  Column log_distances() const {
    Column column{unit_distances(data_, option_).values, true};
    if (column.values.empty()) {
      reject(
          "distances need the columns lon and lat, or x and y, in --units FILE; or --borders FILE; "
          "or a column distance in --pair-covariates FILE");
    }
    // Two units at one place, such as a city and its surrounding district, are still apart.
    std::vector<double> nearest;
    for (std::size_t i = 0; i < units_; ++i) {
      double least = HUGE_VAL;
      for (std::size_t j = 0; j < units_; ++j) {
        const double distance = column.values[i * units_ + j];
        if (i != j && distance > 0) least = std::min(least, distance);
      }
      nearest.push_back(least);
    }
    std::ranges::sort(nearest);
    const double floor = nearest[units_ / 2] / 4;
    if (std::isinf(floor)) reject("the units are all at one place");
    for (double& distance : column.values) distance = std::log(std::max(distance, floor));
    return column;
  }

  const Data& data_;

  std::string option_;
  std::size_t units_;
};

}  // namespace

void Design::add(std::string label, std::vector<double> column) {
  labels.push_back(std::move(label));
  columns.push_back(std::move(column));
}

void Design::add_product(std::span<const double> coefficients, std::span<double> sum) const {
  for (std::size_t k = 0; k < coefficients.size(); ++k)
    array_of(sum) += coefficients[k] * array_of(columns[k]).head(std::ssize(sum));
}

void Design::add_slopes(std::span<const double> weights, std::span<double> slopes) const {
  for (std::size_t k = 0; k < slopes.size(); ++k)
    slopes[k] += std::transform_reduce(weights.begin(), weights.end(), columns[k].begin(), 0.0);
}

Design harmonics(int count, double period, std::size_t steps) {
  Design design;
  for (int k = 1; k <= count; ++k) {
    std::vector<double> sine, cosine;
    for (std::size_t t = 1; t <= steps; ++t) {
      const double angle = 2 * std::numbers::pi * k * static_cast<double>(t) / period;
      sine.push_back(std::sin(angle));
      cosine.push_back(std::cos(angle));
    }
    design.add(fmt::format("sin{}", k), sine);
    design.add(fmt::format("cos{}", k), cosine);
  }
  return design;
}

Design time_design(const Data& data, std::size_t scaled_on, std::size_t steps) {
  return design_by_row(data.by_time, "time-covariates", 1, scaled_on, steps);
}

Design cell_design(const Data& data, std::size_t scaled_on, std::size_t steps) {
  return design_by_row(data.by_cell, "covariates", data.units.size(), scaled_on, steps);
}

Design epidemic_design(const Data& data, const std::vector<std::string>& names,
                       std::size_t scaled_on, std::size_t steps) {
  Design design;
  const std::size_t units = data.units.size();
  for (const std::string& term : names) {
    const std::string name = column_name(term);
    const bool by_cell = data.by_cell.contains(name);
    if (!by_cell && !data.by_time.contains(name)) {
      reject_setting("epidemic-covariates",
                     fmt::format("it needs a numeric column '{}' in --covariates FILE or "
                                 "--time-covariates FILE",
                                 name));
    }
    const std::vector<double> given =
        by_cell ? rows_of(data.by_cell.at(name), "covariates", units, steps)
                : rows_of(data.by_time.at(name), "time-covariates", 1, steps);
    Column column{{}, name != term};
    for (std::size_t k = 0; k < steps * units; ++k) {
      const double x = given[by_cell ? k : k / units];
      if (column.logarithm && x <= 0) {
        reject_setting("epidemic-covariates",
                       fmt::format("{} is not above 0 for {}, {} rows after {}", name,
                                   data.units[k % units], k / units + 1, data.times[0]));
      }
      column.values.push_back(column.logarithm ? std::log(x) : x);
    }
    design.add(term, standardised(std::move(column), scaled_on * units));
  }
  return design;
}

std::vector<double> mean_offsets(const Data& data, std::size_t steps) {
  std::vector<double> means(data.units.size());
  const std::vector<double> values =
      rows_of(data.offsets.begin()->second, "offsets", means.size(), steps);
  for (std::size_t k = 0; k < values.size(); ++k)
    means[k % means.size()] += values[k] / static_cast<double>(steps);
  return means;
}

Design offset_design(const Data& data, std::size_t scaled_on, std::size_t steps) {
  if (data.offsets.empty()) return {};
  const std::vector<double> means = mean_offsets(data, scaled_on);
  std::vector<double> values =
      rows_of(data.offsets.begin()->second, "offsets", means.size(), steps);
  for (std::size_t k = 0; k < values.size(); ++k)
    values[k] = std::log(values[k] / means[k % means.size()]);
  return {{"offset"}, {std::move(values)}};
}

Design size_design(std::vector<double> sizes) {
  if (std::ranges::min(sizes) == std::ranges::max(sizes)) return {};
  for (double& size : sizes) size = std::log(size);
  return {{"log(size)"}, {standardised({std::move(sizes), true})}};
}

Design unit_design(const Data& data, const std::vector<std::string>& names,
                   const std::string& option) {
  Design design;
  const Terms terms(data, option);
  for (const std::string& term : names) {
    design.add(term, standardised(terms.by_unit(term)));
  }
  return design;
}

Design pair_design(const Data& data, const std::vector<std::string>& names,
                   const std::string& option) {
  Design design;
  const Terms terms(data, option);
  const std::size_t units = data.units.size();
  for (const std::string& term : names) {
    const Column both = terms.by_pair(term);
    Column column{{}, both.logarithm};
    for (std::size_t high = 1; high < units; ++high) {
      for (std::size_t low = 0; low < high; ++low) {
        column.values.push_back(
            (both.values[low * units + high] + both.values[high * units + low]) / 2);
      }
    }
    design.add(term, standardised(column));
  }
  return design;
}

Design directed_design(const Data& data, const std::vector<std::string>& names,
                       const std::string& option) {
  Design design;
  const Terms terms(data, option);
  const std::size_t units = data.units.size();
  design.add("intercept", std::vector<double>(units * (units - 1), 1));
  for (const std::string& term : names) {
    const bool of_source = term.starts_with("source:"), of_target = term.starts_with("target:");
    const Column all = of_source || of_target ? terms.by_unit(term.substr(7)) : terms.by_pair(term);
    Column column{{}, all.logarithm};
    for (std::size_t to = 0; to < units; ++to) {
      for (std::size_t from = 0; from < units; ++from) {
        const std::size_t place = of_source ? from : of_target ? to : from * units + to;
        if (from != to) column.values.push_back(all.values[place]);
      }
    }
    design.add(term, standardised(column));
  }
  return design;
}

}  // namespace epiweave::two_component
