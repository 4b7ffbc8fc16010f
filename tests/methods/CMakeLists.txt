# intervene, tree, text and the social simulators, as a user runs them.
find_package(Python3 COMPONENTS Interpreter)
if(Python3_FOUND)
  add_test(NAME methods WORKING_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}"
    COMMAND Python3::Interpreter -B -m unittest discover -p "*_test.py")
  set_tests_properties(methods PROPERTIES TIMEOUT ${epiweave_test_seconds} ENVIRONMENT
    "EPIWEAVE=$<TARGET_FILE:epiweave>;PYTHONPATH=${PROJECT_SOURCE_DIR}/tests/cli")
else()
  message(WARNING "Without Python 3, the tests in tests/methods are skipped")
endif()
