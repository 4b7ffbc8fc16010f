#include "input/counts/totals.hpp"

#include <algorithm>
#include <cmath>

#include "base/error.hpp"
#include "base/text.hpp"
#include "input/words.hpp"

namespace epiweave {

bool names_a_whole(std::string_view label) {
  return label == "00" || label == "00000" || role_of(label) == Role::kTotal ||
         has_word(label,
                  "us,usa,united,national,nation,nationwide,all,de,deutschland,germany,bundesweit,"
                  "bundesgebiet,eu,eea,europe,world,global,overall");
}

bool names_all_strata(std::string_view label) {
  const std::string key = fold(label);
  return label == "00+" || label == "0+" || role_of(label) == Role::kTotal || key == "alle" ||
         key == "overall" || key == "all" || key == "both" || key.starts_with("all ages") ||
         key.starts_with("all age ") || key.starts_with("both sexes");
}

bool is_sum_of(const std::vector<double>& whole, const std::vector<double>& rest, std::size_t parts,
               bool hints) {
  // A real total also has the cases of unknown place, and its parts have gaps. The fewer the parts,
  // the likelier it is that one unit happens to be as large as the others together.
  const double tolerance = hints || parts >= 8 ? 0.15 : parts >= 4 ? 0.04 : 0;
  double rows = 0, close = 0, cases = 0, other_cases = 0, chi_square = 0;
  for (std::size_t k = 0; k < whole.size(); ++k) {
    if (!(whole[k] >= 0) || whole[k] + rest[k] == 0) continue;
    const double gap = std::abs(whole[k] - rest[k]);
    rows += 1;
    cases += whole[k];
    other_cases += rest[k];
    close += gap <= tolerance * whole[k] ? 1 : 0;
    chi_square += gap * gap / (whole[k] + rest[k]);
  }
  if (parts < 2 || cases < 20 || std::abs(cases - other_cases) > 0.15 * cases) return false;
  if (chi_square == 0) return rows >= 3 || hints;
  if (rows < (hints ? 3 : 6)) return false;
  // Independent Poisson counts with equal means would add 1 to chi_square for each row.
  return close >= 0.7 * rows || chi_square < (rows < 12 ? 0.03 : 0.15) * rows;
}

std::string describe_total_units(const std::vector<double>& counts,
                                 const std::vector<std::string>& labels) {
  const std::size_t units = labels.size();
  if (units < 3) return "";
  std::vector<double> sums(units), rest(counts.size() / units);
  std::vector<std::string> totals;
  std::vector<std::size_t> order;
  for (std::size_t unit = 0; unit < units; ++unit) {
    const std::optional<Role> role = role_of(labels[unit]);
    if (role == Role::kTotal || role == Role::kUnknown) continue;  // These are set aside.
    if (has_word(labels[unit], "total,gesamt,insgesamt")) {
      totals.push_back(labels[unit]);
    } else {
      order.push_back(unit);
    }
  }
  // Headings such as "Total A" and "Total B" are not totals of one another.
  if (2 * totals.size() > units) totals.clear();
  for (std::size_t time = 0; time < rest.size(); ++time) {
    for (const std::size_t unit : order) {
      const double count = std::fmax(counts[time * units + unit], 0);
      sums[unit] += count;
      rest[time] += count;
    }
  }
  std::ranges::stable_sort(order, std::greater(), [&](std::size_t unit) { return sums[unit]; });

  // The largest may be a sum of the rest, or the two largest each, as the EU and the EU/EEA are. A
  // file with both states and districts holds every case twice beside the nation.
  std::vector<std::vector<double>> largest;
  bool among_levels = false;
  for (std::size_t rank = 0; rank < 2 && rank + 2 < order.size(); ++rank) {
    std::vector<double>& whole = largest.emplace_back();
    for (std::size_t time = 0; time < rest.size(); ++time) {
      whole.push_back(counts[time * units + order[rank]]);
      rest[time] -= std::fmax(whole.back(), 0);
    }
    const std::size_t parts = order.size() - rank - 1;
    bool all = true;
    for (std::size_t k = 0; k <= rank; ++k) {
      all = all && is_sum_of(largest[k], rest, parts, names_a_whole(labels[order[k]]));
    }
    if (all) {
      for (std::size_t k = 0; k <= rank; ++k) totals.push_back(labels[order[k]]);
      among_levels = false;
      break;
    }
    std::vector<double> half = rest;
    for (double& count : half) count /= 2;
    if (rank == 0) {
      among_levels = fold(labels[order[0]]) == "world" || fold(labels[order[0]]) == "global" ||
                     (parts >= 6 &&
                      is_sum_of(whole, half, names_a_whole(labels[order[0]]) ? parts : 2, false));
    }
  }
  if (among_levels) {
    return fmt::format(
        "{} seems to be a total, but the other units do not add up to it, as when states stand "
        "beside their districts. Keep one level, with --where or --drop-units",
        cite(labels[order[0]]));
  }
  if (totals.empty()) return "";
  return fmt::format(
      "{} to be the total of other units, so cases count more than once. Use --drop-units {}",
      cite_some(totals) + (totals.size() == 1 ? " seems" : " each seem"),
      shell_word(join(totals, ",")));
}

}  // namespace epiweave
