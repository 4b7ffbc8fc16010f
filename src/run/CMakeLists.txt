epiweave_library(run PUBLIC ew_model ew_store PRIVATE ew_diagnostics MPI::MPI_CXX TBB::tbb)
