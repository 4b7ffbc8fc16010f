epiweave_library(store PUBLIC ew_model PRIVATE hdf5::hdf5 hdf5::hdf5_hl)
