epiweave_library(two_component PUBLIC ew_model_common ew_kernels ew_graph
  PRIVATE ew_input ew_diagnostics TBB::tbb)
