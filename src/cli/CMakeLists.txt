epiweave_library(cli SUBFOLDERS PUBLIC ew_api PRIVATE Boost::program_options ew_diagnostics ew_input ew_kernels ew_summary)
target_link_libraries(ew_cli PRIVATE ew_homophily ew_intervention ew_opinion ew_phylogeny ew_text)
epiweave_build_quickly(cli)

target_link_libraries(ew_cli PRIVATE ew_graph)
target_link_libraries(ew_cli PRIVATE ew_report)

add_executable(epiweave main.cpp)
target_link_libraries(epiweave PRIVATE ew_cli ew_ranks)
set_target_properties(epiweave PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")
