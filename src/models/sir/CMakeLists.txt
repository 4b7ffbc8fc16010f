epiweave_library(sir PUBLIC ew_model_common PRIVATE Boost::headers)
