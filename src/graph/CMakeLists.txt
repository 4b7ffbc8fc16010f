epiweave_library(graph PUBLIC ew_base ew_mcmc PRIVATE Eigen3::Eigen TBB::tbb)
