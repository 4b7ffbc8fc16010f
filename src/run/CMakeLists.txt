epiweave_library(run PUBLIC ew_diagnostics ew_model ew_store PRIVATE MPI::MPI_CXX TBB::tbb)
