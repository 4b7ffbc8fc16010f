add_executable(benchmark_ranks ranks_benchmark.cpp)
target_link_libraries(benchmark_ranks PRIVATE ew_api)
target_compile_options(benchmark_ranks PRIVATE -Wall -Wextra $<$<BOOL:${EPIWEAVE_WERROR}>:-Werror>)
set_target_properties(benchmark_ranks PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")
