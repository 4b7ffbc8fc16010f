#include "backtest/pairing.hpp"
#include "summary/backtest_json.hpp"
#include "summary/terminal.hpp"

namespace epiweave {
namespace {

constexpr std::array<const char*, kPairedScores.size()> kPairedTitles{"log score", "WIS",
                                                                      "log-scale WIS"};

/// Element k pairs the first with backtest k + 1.
std::vector<PairedBacktests> pair_with_first(const std::vector<BacktestSummary>& all) {
  std::vector<PairedBacktests> pairs;
  for (std::size_t k = 1; k < all.size(); ++k) {
    try {
      pairs.push_back(pair_backtests(all[0].record, all[k].record));
    } catch (const InputError& error) {
      fail_input("{} and {} cannot be compared: {}", all[0].path, all[k].path, error.what());
    }
  }
  return pairs;
}

/// From all horizons together.
std::vector<std::string> paired_findings(const BacktestSummary& first,
                                         const BacktestSummary& second,
                                         const PairedBacktests& paired) {
  std::vector<std::string> findings;
  for (const auto& [group, scores] : paired.groups) {
    if (group.horizon > 0 || !is_shown(group, first.record.units.size())) continue;
    std::vector<std::string> better, worse;
    bool tested = false;
    for (std::size_t s = 0; s < scores.size(); ++s) {
      if (scores[s].difference.high < 0) better.emplace_back(kPairedTitles[s]);
      if (scores[s].difference.low > 0) worse.emplace_back(kPairedTitles[s]);
      tested = tested || !std::isnan(scores[s].difference.low);
    }
    for (const auto& [winner, titles] : {std::pair(&second, &better), std::pair(&first, &worse)}) {
      if (titles->empty()) continue;
      findings.push_back(fmt::format("For the {}, {} has the better {}.", group.scope_name(),
                                     winner->path, listed(*titles)));
    }
    if (!better.empty() || !worse.empty()) continue;
    findings.push_back(fmt::format("For the {}, {}.", group.scope_name(),
                                   tested ? "no difference is beyond chance"
                                          : "an interval needs finite scores at 4 shared origins"));
  }
  return findings;
}

TextTable paired_table(const PairedBacktests& paired, std::size_t units) {
  TextTable table{
      {"Score", "Of", "Horizon", "First", "Second", "Difference", "Change (95% interval)", "p"},
      {},
      2};
  for (std::size_t s = 0; s < kPairedScores.size(); ++s) {
    for (const auto& [group, scores] : paired.groups) {
      const auto& [first, second, difference] = scores[s];
      if (std::isnan(first) || !is_shown(group, units)) continue;
      const std::vector<std::string> cells = group_cells(group);
      table.rows.push_back({kPairedTitles[s], cells[0], cells[1], rounded(first, 4),
                            rounded(second, 4), rounded(difference.value),
                            percent_range(difference, first), decimals(difference.p_value, 3)});
    }
  }
  return table;
}

SummaryJson differences_json(const PairedBacktests& paired) {
  SummaryJson rows = SummaryJson::array();
  for (const auto& [group, scores] : paired.groups) {
    for (std::size_t s = 0; s < scores.size(); ++s) {
      const auto& [first, second, difference] = scores[s];
      SummaryJson row = group_json(group);
      row["score"] = score::kNames[kPairedScores[s]];
      row.update(named_json({{"first", first},
                             {"second", second},
                             {"difference", difference.value},
                             {"low", difference.low},
                             {"high", difference.high},
                             {"p_value", difference.p_value}}));
      rows.push_back(row);
    }
  }
  return rows;
}

}  // namespace

void print_backtest_comparison(std::ostream& out, const std::vector<BacktestSummary>& all) {
  const std::vector<PairedBacktests> pairs = pair_with_first(all);
  for (const BacktestSummary& summary : all)
    print_wrapped(out, "", fmt::format("{}: {}", summary.path, backtest_headline(summary)));
  for (std::size_t k = 0; k < pairs.size(); ++k) {
    print_aligned(out,
                  printable(fmt::format(
                      "{} (second) less {} (first), at {}. Below 0, the second is better.",
                      all[k + 1].path, all[0].path, counted(pairs[k].origins, "shared origin"))),
                  paired_table(pairs[k], all[0].record.units.size()));
    print_bullets(out, "Over all horizons", paired_findings(all[0], all[k + 1], pairs[k]));
  }
}

void print_backtest_comparison_json(std::ostream& out, const std::vector<BacktestSummary>& all) {
  const std::vector<PairedBacktests> pairs = pair_with_first(all);
  SummaryJson backtests = SummaryJson::array(), compared = SummaryJson::array();
  for (const BacktestSummary& summary : all) {
    backtests.push_back({{"path", summary.path},
                         {"model", summary.provenance.model},
                         {"origins", origin_counts_json(summary)}});
  }
  for (std::size_t k = 0; k < pairs.size(); ++k) {
    compared.push_back({{"first", all[0].path},
                        {"second", all[k + 1].path},
                        {"origins", pairs[k].origins},
                        {"horizon", pairs[k].horizon},
                        {"differences", differences_json(pairs[k])},
                        {"findings", paired_findings(all[0], all[k + 1], pairs[k])}});
  }
  write_json(out, {{"backtests", backtests}, {"pairs", compared}});
}

}  // namespace epiweave
