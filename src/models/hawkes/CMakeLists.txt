epiweave_library(hawkes PUBLIC ew_model_common PRIVATE ew_diagnostics Boost::headers)
