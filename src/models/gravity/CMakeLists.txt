epiweave_library(gravity PUBLIC ew_model_common ew_graph PRIVATE ew_diagnostics TBB::tbb)
