epiweave_test(mcmc ew_mcmc)
