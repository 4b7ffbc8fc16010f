epiweave_library(report PUBLIC ew_summary PRIVATE ew_graph)
