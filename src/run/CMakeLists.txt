epiweave_library(run PUBLIC ew_backtest ew_diagnostics ew_model ew_store PRIVATE TBB::tbb)
add_subdirectory(ranks)
