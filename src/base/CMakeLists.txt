epiweave_library(base)
target_compile_definitions(ew_base PUBLIC EPIWEAVE_VERSION="${PROJECT_VERSION}")
target_include_directories(ew_base PUBLIC "${PROJECT_SOURCE_DIR}/include")
