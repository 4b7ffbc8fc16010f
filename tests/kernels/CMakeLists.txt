epiweave_test(kernels ew_kernels ew_mcmc)
