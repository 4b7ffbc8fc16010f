add_executable(benchmark_kernels kernels_benchmark.cpp)
target_link_libraries(benchmark_kernels PRIVATE ew_kernels ew_mcmc benchmark::benchmark)
target_compile_options(benchmark_kernels PRIVATE -Wall -Wextra $<$<BOOL:${EPIWEAVE_WERROR}>:-Werror>)
set_target_properties(benchmark_kernels PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")
