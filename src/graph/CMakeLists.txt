epiweave_library(graph PUBLIC ew_base ew_mcmc PRIVATE Boost::headers Eigen3::Eigen TBB::tbb)
