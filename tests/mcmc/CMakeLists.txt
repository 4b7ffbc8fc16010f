epiweave_test(mcmc ew_mcmc ew_diagnostics)
