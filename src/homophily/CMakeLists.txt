epiweave_library(homophily PUBLIC ew_graph ew_mcmc PRIVATE Boost::headers Eigen3::Eigen TBB::tbb)
