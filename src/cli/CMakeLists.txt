epiweave_library(cli PUBLIC ew_run PRIVATE Boost::program_options ew_diagnostics ew_families ew_input ew_kernels ew_summary)
epiweave_build_quickly(cli)

# Each folder of src/models is linked, so a new model needs only its line in families.cpp.
file(GLOB model_lists CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/src/models/*/CMakeLists.txt")
foreach(list IN LISTS model_lists)
  file(STRINGS "${list}" declaration REGEX "^epiweave_library\\(")
  string(REGEX REPLACE "^epiweave_library\\(([a-z_]+).*" "ew_\\1" model "${declaration}")
  target_link_libraries(ew_cli PRIVATE ${model})
endforeach()
target_link_libraries(ew_cli PRIVATE ew_graph)
target_link_libraries(ew_cli PRIVATE ew_report)

add_executable(epiweave main.cpp)
target_link_libraries(epiweave PRIVATE ew_cli)
set_target_properties(epiweave PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")
