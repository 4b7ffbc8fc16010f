# The network commands as a user runs them, and their statistics against igraph's.
find_package(Python3 COMPONENTS Interpreter)
if(Python3_FOUND)
  add_test(NAME networks COMMAND Python3::Interpreter -B
    "${CMAKE_CURRENT_SOURCE_DIR}/networks_test.py" "$<TARGET_FILE:epiweave>")
  set_tests_properties(networks PROPERTIES TIMEOUT ${epiweave_test_seconds})
else()
  message(WARNING "Without Python 3, the tests in tests/networks are skipped")
endif()
