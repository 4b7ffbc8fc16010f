# Each folder of src/ is one static library and each folder of tests/ one test program. A folder's
# CMakeLists.txt names what it may use, so the link step enforces the architecture.

# How long one test program may take. The sanitizers slow it several times.
set(epiweave_test_seconds 900)
if(CMAKE_BUILD_TYPE STREQUAL "Sanitize")
  set(epiweave_test_seconds 7200)
endif()

function(epiweave_add_subfolders parent)
  file(GLOB lists CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/${parent}/*/CMakeLists.txt")
  foreach(list IN LISTS lists)
    get_filename_component(folder "${list}" DIRECTORY)
    add_subdirectory("${folder}")
  endforeach()
endfunction()

# For a library that no fit spends its time in: a lower level of optimisation builds far sooner.
function(epiweave_build_quickly name)
  target_compile_options(ew_${name} PRIVATE $<$<CONFIG:Release>:-O1>)
endfunction()

# Instrumented code is slow to optimise, so the build type Sanitize optimises only these libraries,
# in which the statistical tests spend their time.
set(epiweave_hot_libraries
  diagnostics field graph gravity hawkes kernels mcmc model_common outbreak sinr sir spatial two_component)

# In a unity build, each folder of the target's sources is one translation unit.
function(epiweave_unite_by_folder target)
  set_target_properties(${target} PROPERTIES UNITY_BUILD_MODE GROUP)
  foreach(source IN LISTS ARGN)
    cmake_path(GET source PARENT_PATH folder)
    cmake_path(GET folder FILENAME group)
    set_source_files_properties("${source}" PROPERTIES UNITY_GROUP ${group})
  endforeach()
endfunction()

# epiweave_library(NAME [SUBFOLDERS] [PUBLIC libraries...] [PRIVATE libraries...]) makes the target
# ew_NAME, from the folder's sources and, with SUBFOLDERS, all below it.
function(epiweave_library name)
  cmake_parse_arguments(ARG "SUBFOLDERS" "" "PUBLIC;PRIVATE" ${ARGN})
  if(ARG_SUBFOLDERS)
    file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
  else()
    file(GLOB sources CONFIGURE_DEPENDS *.cpp)
  endif()
  list(FILTER sources EXCLUDE REGEX "/main\\.cpp$")
  add_library(ew_${name} STATIC ${sources})
  epiweave_unite_by_folder(ew_${name} ${sources})
  target_include_directories(ew_${name} PUBLIC "${PROJECT_SOURCE_DIR}/src")
  target_link_libraries(ew_${name} PUBLIC fmt::fmt ${ARG_PUBLIC} PRIVATE ${ARG_PRIVATE})
  target_compile_options(ew_${name} PRIVATE -Wall -Wextra -Wpedantic -Wshadow -fno-math-errno
    $<$<BOOL:${EPIWEAVE_WERROR}>:-Werror>)
  if(name IN_LIST epiweave_hot_libraries)
    target_compile_options(ew_${name} PRIVATE $<$<CONFIG:Sanitize>:-O1>)
  endif()
endfunction()

# For a test that loads the library into Python. Under the address sanitizer, its runtime must come
# first in the process, and it must find the C++ runtime there to intercept exceptions.
function(epiweave_python_test name script)
  add_test(NAME ${name} COMMAND "${Python_EXECUTABLE}" -B "${CMAKE_CURRENT_SOURCE_DIR}/${script}" -v)
  set(environment "EPIWEAVE=$<TARGET_FILE:epiweave>" "PYTHONPATH=${PROJECT_BINARY_DIR}/python")
  if(CMAKE_BUILD_TYPE STREQUAL "Sanitize")
    set(preload "")
    foreach(library libasan.so libstdc++.so)
      execute_process(COMMAND "${CMAKE_CXX_COMPILER}" -print-file-name=${library}
        OUTPUT_VARIABLE path OUTPUT_STRIP_TRAILING_WHITESPACE)
      list(APPEND preload "${path}")
    endforeach()
    list(JOIN preload ":" preload)
    list(APPEND environment "LD_PRELOAD=${preload}")
  endif()
  set_tests_properties(${name} PROPERTIES TIMEOUT ${epiweave_test_seconds} ENVIRONMENT "${environment}")
endfunction()

# epiweave_test(NAME libraries...) makes the program test_NAME. Test code is not optimised, which
# halves its build time; the code under test is.
function(epiweave_test name)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
  add_executable(test_${name} ${sources})
  target_include_directories(test_${name} PRIVATE "${PROJECT_SOURCE_DIR}/tests")
  target_compile_definitions(test_${name} PRIVATE EPIWEAVE_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
  target_compile_options(test_${name} PRIVATE -O0 -Wall -Wextra)
  target_link_libraries(test_${name} PRIVATE GTest::gtest_main GTest::gmock rapidcheck ${ARGN})
  add_test(NAME ${name} COMMAND test_${name})
  set_tests_properties(${name} PROPERTIES ENVIRONMENT "RC_PARAMS=seed=1" TIMEOUT ${epiweave_test_seconds})
endfunction()
