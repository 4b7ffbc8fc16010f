epiweave_library(summary PUBLIC ew_backtest ew_base ew_diagnostics ew_model ew_store
  PRIVATE nlohmann_json::nlohmann_json)
epiweave_build_quickly(summary)
