epiweave_library(base)
target_compile_definitions(ew_base PUBLIC EPIWEAVE_VERSION="${PROJECT_VERSION}")
