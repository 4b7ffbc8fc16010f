epiweave_test(phylogeny ew_phylogeny ew_mcmc)
