add_test(NAME install COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/install_test.sh"
  "${CMAKE_COMMAND}" "${PROJECT_BINARY_DIR}")
# The example is built as the library was, which matters under the sanitizers.
set_tests_properties(install PROPERTIES TIMEOUT ${epiweave_test_seconds}
  ENVIRONMENT "CXX=${CMAKE_CXX_COMPILER};CXXFLAGS=${CMAKE_CXX_FLAGS} -Wall -Wextra -Werror")
