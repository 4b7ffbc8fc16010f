epiweave_library(mcmc PUBLIC ew_base PRIVATE Boost::headers Eigen3::Eigen)
