epiweave_library(report PUBLIC ew_spatial ew_summary PRIVATE ew_graph)
epiweave_build_quickly(report)
