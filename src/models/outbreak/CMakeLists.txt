epiweave_library(outbreak PUBLIC ew_graph ew_model)
