epiweave_library(intervention PUBLIC ew_graph ew_mcmc PRIVATE Boost::headers TBB::tbb)
