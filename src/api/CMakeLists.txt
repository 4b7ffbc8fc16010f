epiweave_library(api PUBLIC ew_families ew_run ew_summary PRIVATE ew_report)
epiweave_build_quickly(api)
