epiweave_library(field PUBLIC ew_kernels ew_mcmc PRIVATE Eigen3::Eigen)
