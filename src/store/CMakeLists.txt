epiweave_library(store PUBLIC ew_base ew_mcmc PRIVATE hdf5::hdf5 hdf5::hdf5_hl)
