#pragma once

#include "backtest/record.hpp"
#include "run/catalogue.hpp"
#include "run/progress.hpp"
#include "run/stopping.hpp"
#include "run/world.hpp"
#include "store/output_file.hpp"
#include "store/result.hpp"

namespace epiweave {

/// A backtest as its file holds it, which is enough to go on with it.
struct Backtest {
  Provenance provenance;  ///< From its options, each origin binds the model.
  Tree data;              ///< All rows.
  BacktestRecord record;

  static Backtest read(const std::string& path);
  /// Sorts the origins first.
  void write(const OutputFile& out);
};

/// Refits with each of `rows` as the last, on whichever thread of any rank is free, adds the
/// forecasts to `backtest`, and saves it at `out` as it goes. Each is what `fit` and `forecast`
/// would make of those rows alone. False if it stopped early.
bool run_backtest(World& world, const Catalogue& catalogue, Backtest& backtest,
                  const std::vector<std::size_t>& rows, const Limits& limits, const OutputFile& out,
                  Progress& progress);

/// The other ranks' side. Returns the message that ended it.
Message serve_origins(World& world, const Catalogue& catalogue);

}  // namespace epiweave
