epiweave_library(families SUBFOLDERS PUBLIC ew_input ew_model_common PRIVATE ew_diagnostics)
epiweave_build_quickly(families)

# Each folder of src/models is linked, so a new model needs only its line in families.cpp.
file(GLOB model_lists CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/src/models/*/CMakeLists.txt")
foreach(list IN LISTS model_lists)
  file(STRINGS "${list}" declaration REGEX "^epiweave_library\\(")
  string(REGEX REPLACE "^epiweave_library\\(([a-z_]+).*" "ew_\\1" model "${declaration}")
  target_link_libraries(ew_families PUBLIC ${model})
endforeach()
