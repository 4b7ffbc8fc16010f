# Results as a user meets them: through the executable, then in ArviZ, R and a browser.
find_package(Python3 COMPONENTS Interpreter)
if(Python3_FOUND)
  add_test(NAME results COMMAND Python3::Interpreter -B "${CMAKE_CURRENT_SOURCE_DIR}/results_test.py"
    "$<TARGET_FILE:epiweave>")
  add_test(NAME maps COMMAND Python3::Interpreter -B "${CMAKE_CURRENT_SOURCE_DIR}/maps_test.py"
    "$<TARGET_FILE:epiweave>")
  set_tests_properties(results maps PROPERTIES TIMEOUT ${epiweave_test_seconds})
else()
  message(WARNING "Without Python 3, the tests in tests/results are skipped")
endif()
