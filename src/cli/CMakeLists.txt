epiweave_library(cli SUBFOLDERS PUBLIC ew_api PRIVATE Boost::program_options ew_diagnostics ew_input ew_kernels ew_summary)
target_link_libraries(ew_cli PRIVATE ew_homophily ew_intervention ew_opinion ew_phylogeny ew_text)
epiweave_build_quickly(cli)

target_link_libraries(ew_cli PRIVATE ew_graph)
target_link_libraries(ew_cli PRIVATE ew_report)

# The recommended models are compiled in, so that --config NAME needs no file.
set(entries "")
foreach(name network forecast germany endemic-epidemic)
  set(path "${PROJECT_SOURCE_DIR}/configs/${name}.ini")
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS "${path}")
  file(READ "${path}" text)
  string(APPEND entries "{\"${name}\", R\"ini(${text})ini\"},\n")
endforeach()
file(CONFIGURE OUTPUT named_configs.inc CONTENT "@entries@" @ONLY)
target_include_directories(ew_cli PRIVATE "${CMAKE_CURRENT_BINARY_DIR}")

add_executable(epiweave main.cpp)
target_link_libraries(epiweave PRIVATE ew_cli ew_ranks)
set_target_properties(epiweave PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")
