epiweave_library(sir PUBLIC ew_model_common PRIVATE ew_input Boost::headers)
