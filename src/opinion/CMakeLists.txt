epiweave_library(opinion PUBLIC ew_graph ew_mcmc)
