epiweave_library(backtest PUBLIC ew_base ew_diagnostics ew_model PRIVATE ew_kernels)
