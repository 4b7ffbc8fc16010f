epiweave_library(two_component SUBFOLDERS PUBLIC ew_model_common ew_field ew_kernels ew_graph
  PRIVATE ew_input ew_diagnostics Eigen3::Eigen TBB::tbb)
