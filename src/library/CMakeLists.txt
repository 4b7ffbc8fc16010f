# The installed library: all of src/api, and the functions that take the command line's words.
add_library(epiweave_shared SHARED words.cpp $<TARGET_OBJECTS:ew_api>)
add_library(epiweave::epiweave ALIAS epiweave_shared)
target_compile_options(epiweave_shared PRIVATE $<TARGET_PROPERTY:ew_cli,COMPILE_OPTIONS>)
target_link_libraries(epiweave_shared PRIVATE ew_cli ew_api)
target_compile_features(epiweave_shared INTERFACE cxx_std_17)
target_include_directories(epiweave_shared PUBLIC
  "$<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>" "$<INSTALL_INTERFACE:include>")
set_target_properties(epiweave_shared PROPERTIES
  OUTPUT_NAME epiweave EXPORT_NAME epiweave VERSION ${PROJECT_VERSION} SOVERSION 7)
if(NOT APPLE)
  target_link_options(epiweave_shared PRIVATE
    "LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/exports.map")
endif()
