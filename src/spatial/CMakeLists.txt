epiweave_library(spatial PUBLIC ew_graph ew_mcmc)
