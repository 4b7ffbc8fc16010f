add_executable(benchmark_step step_benchmark.cpp)
target_link_libraries(benchmark_step PRIVATE ew_families TBB::tbb)
target_compile_options(benchmark_step PRIVATE -Wall -Wextra $<$<BOOL:${EPIWEAVE_WERROR}>:-Werror>)
set_target_properties(benchmark_step PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")
