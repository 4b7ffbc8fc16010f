epiweave_library(run PUBLIC ew_model PRIVATE ew_diagnostics MPI::MPI_CXX TBB::tbb)
