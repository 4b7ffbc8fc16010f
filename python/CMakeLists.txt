# The extension module, which sees only the installed library's interface.

find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
set(Python_EXECUTABLE "${Python_EXECUTABLE}" PARENT_SCOPE)
execute_process(COMMAND "${Python_EXECUTABLE}" -m nanobind --cmake_dir
  OUTPUT_VARIABLE nanobind_ROOT OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
find_package(nanobind CONFIG REQUIRED)

nanobind_add_module(epiweave_python NB_SUPPRESS_WARNINGS bindings.cpp)
target_link_libraries(epiweave_python PRIVATE epiweave::epiweave)
target_compile_options(epiweave_python PRIVATE -Wall -Wextra $<$<BOOL:${EPIWEAVE_WERROR}>:-Werror>)
# nanobind's own source is not ours to lint.
set_target_properties(nanobind-static PROPERTIES EXPORT_COMPILE_COMMANDS OFF)

set(package "${CMAKE_CURRENT_BINARY_DIR}/epiweave")
set_target_properties(epiweave_python PROPERTIES OUTPUT_NAME _core LIBRARY_OUTPUT_DIRECTORY "${package}")

if(NOT SKBUILD)
  # With PYTHONPATH=build/python, the package can be imported as it stands in the checkout.
  file(MAKE_DIRECTORY "${package}")
  file(GLOB files CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}/epiweave" epiweave/*.py*)
  foreach(file IN LISTS files)
    file(CREATE_LINK "${CMAKE_CURRENT_SOURCE_DIR}/epiweave/${file}" "${package}/${file}" SYMBOLIC)
  endforeach()
  return()
endif()

# The wheel's library has a name of its own, so that no installed version can take its place.
set_target_properties(epiweave_shared PROPERTIES OUTPUT_NAME epiweave_engine)
set_property(TARGET epiweave_shared PROPERTY VERSION)
set_property(TARGET epiweave_shared PROPERTY SOVERSION)
set_target_properties(epiweave_python PROPERTIES INSTALL_RPATH "$ORIGIN")
install(TARGETS epiweave_python epiweave_shared DESTINATION epiweave COMPONENT python)
install(TARGETS epiweave DESTINATION "${SKBUILD_SCRIPTS_DIR}" COMPONENT python)
install(DIRECTORY ../configs ../data DESTINATION "${SKBUILD_DATA_DIR}/share/epiweave" COMPONENT python)
