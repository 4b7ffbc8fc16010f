epiweave_library(run PUBLIC ew_models PRIVATE ew_diagnostics MPI::MPI_CXX TBB::tbb)
