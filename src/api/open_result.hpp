#pragma once

#include <memory>
#include <string>

#include "models/model.hpp"
#include "store/result.hpp"
#include "summary/backtest.hpp"
#include "summary/study.hpp"

namespace epiweave {

bool is_study(const std::string& path);
bool is_backtest(const std::string& path);

/// A fit with its derived groups, which are computed now if the run stopped before it stored them.
/// With no draws there are none.
Result open_result(const std::string& path);

/// Does that for a result that is open.
void complete_result(Result& result);

/// The model of a fit, from the file alone.
std::unique_ptr<Model> bind_model(const Result& result);

/// A study, scored.
Calibration open_study(const std::string& path);
/// Likewise.
BacktestSummary open_backtest(const std::string& path);

}  // namespace epiweave
