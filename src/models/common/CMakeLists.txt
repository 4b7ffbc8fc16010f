epiweave_library(model_common PUBLIC ew_model  PRIVATE ew_diagnostics)
