epiweave_library(model PUBLIC ew_base ew_mcmc)
